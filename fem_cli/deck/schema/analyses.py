"""The settings of each analysis."""

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from fem_cli.deck.schema.entry import Entry
from fem_cli.deck.schema.selections import Selection
from fem_cli.deck.schema.values import Name, by_key, choice, list_of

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


if TYPE_CHECKING:
    AnyAnalysis = Settings
else:
    AnyAnalysis = by_key(
        "type", Static, unsupported=("buckling", "modal", "transient", "creep", "staged")
    )
