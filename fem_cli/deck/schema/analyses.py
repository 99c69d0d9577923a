"""The settings of each analysis."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import AfterValidator, Field

from fem_cli.deck import units
from fem_cli.deck.schema.entry import Entry
from fem_cli.deck.schema.selections import Selection
from fem_cli.deck.schema.values import Axis, Name, Number, Quantity, by_key, choice, list_of, one_of

MOST_MODES = 1000

Names = Annotated[list[Name], list_of(Name), Field(min_length=1)]


class Report(Entry):
    """Narrows the tables to what is named here. A key left out reports none of its kind."""

    nodes: Selection | None = Field(None, description="The nodes reported.")
    elements: Selection | None = Field(None, description="The elements reported.")


class Settings(Entry):
    report: Report | None = Field(None, description="What to report; by default everything.")


class Static(Settings):
    """Linear static analysis."""

    unsupported_keys = ("control",)

    type: Literal["static"] = Field(description="The kind of analysis.")
    cases: Names | None = Field(None, description="Cases and combinations; by default all.")
    stations: int = Field(
        3, ge=2, le=10_001, description="Evenly spaced points on each member, ends included."
    )
    geometry: Annotated[str, choice("linear", unsupported=("pdelta", "large"))] = Field(
        "linear", description="Equilibrium is taken on the undeformed shape."
    )
    envelope: Names | None = Field(
        None, description="What the envelopes span; by default the combinations, else the cases."
    )


class Eigen(Settings):
    preload: Name | None = Field(None, description="A case or combination that stays on, unscaled.")
    bounds: bool = Field(False, description="Also give a bracket that holds the true values.")
    stations: int = Field(
        5, ge=2, le=10_001, description="Points on each member in member_shapes, ends included."
    )


class Buckling(Eigen):
    """The factors on a load case at which the structure buckles elastically."""

    type: Literal["buckling"] = Field(description="The kind of analysis.")
    case: Name = Field(description="The case or combination that is scaled.")
    modes: int = Field(1, ge=1, le=MOST_MODES, description="How many factors to find.")
    effects: Annotated[str, choice("all", "flexural")] = Field(
        "all", description="flexural leaves out torsional and lateral-torsional buckling."
    )
    method: Annotated[str, choice("displacement", "force-linear", "force-constant")] = Field(
        "displacement", description="The force methods are Tyukalov's estimates, and flexural."
    )

    def conflicts(self) -> Iterator[tuple[str, str]]:
        if self.method != "displacement" and self.given("effects") and self.effects == "all":
            yield "effects", "the force methods find flexural modes only; remove effects or method"


def _share(share: float) -> float:
    if not 0 < share < 1:
        raise ValueError(f"{share:g} is not a share; give a fraction between 0 and 1, such as 0.9")
    return share


Share = Annotated[Number, AfterValidator(_share)]
if TYPE_CHECKING:
    MassShare = float | dict[str, float]
else:
    MassShare = one_of(
        lambda value: "each" if isinstance(value, dict) else "all",
        {"all": Share, "each": Annotated[dict[Axis, Share], Field(min_length=1)]},
    )


class Modal(Eigen):
    """Natural frequencies and modes of vibration."""

    type: Literal["modal"] = Field(description="The kind of analysis.")
    modes: int = Field(6, ge=1, le=MOST_MODES, description="How many modes to find.")
    below: Annotated[float, Quantity(units.FREQUENCY, "positive")] | None = Field(
        None, description="In place of modes: find all below this frequency, in Hz."
    )
    mass_share: MassShare | None = Field(
        None,
        description="In place of modes: find enough for this share of the mass in every "
        "direction, or in those named, as {x: 0.9, y: 0.9}.",
    )
    mass: Annotated[str, choice("consistent", "lumped")] = Field(
        "consistent", description="lumped puts members' mass at points, in translation only."
    )
    mass_from: dict[Name, Annotated[float, Quantity(units.NUMBER, "not negative")]] = Field(
        {}, description="Factors on cases whose downward loads count as further mass."
    )
    g: Annotated[float, Quantity(units.ACCELERATION, "positive")] | None = Field(
        None, description="What those loads are divided by; by default standard gravity."
    )

    def conflicts(self) -> Iterator[tuple[str, str]]:
        if len(asked := self.given("modes", "below", "mass_share")) > 1:
            yield asked[1], f"{asked[0]} and {asked[1]} each set the number of modes; give one"
        if self.g and not self.mass_from:
            yield "g", "g serves only mass_from; add that, or remove g"


if TYPE_CHECKING:
    AnyAnalysis = Settings
else:
    AnyAnalysis = by_key(
        "type", Static, Buckling, Modal, unsupported=("transient", "creep", "staged")
    )
