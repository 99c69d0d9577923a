"""Materials."""

from typing import Annotated

from pydantic import AfterValidator, Field

from fem_cli.deck import units
from fem_cli.deck.schema.entry import Entry
from fem_cli.deck.schema.values import Number, Quantity

Modulus = Annotated[float, Quantity(units.STRESS, "positive")]


def _poisson(ratio: float) -> float:
    if not -1 < ratio <= 0.5:
        raise ValueError(f"Poisson's ratio cannot be {ratio:g}; give one above -1, up to 0.5")
    return ratio


class MaterialEntry(Entry):
    """A linear elastic material."""

    unsupported_keys = ("creep",)

    E: Modulus = Field(description="Young's modulus.")
    nu: Annotated[Number, AfterValidator(_poisson)] = Field(0.3, description="Poisson's ratio.")
    G: Modulus | None = Field(None, description="Shear modulus; by default E / (2 (1 + nu)).")
    density: Annotated[float, Quantity(units.DENSITY, "not negative")] = Field(
        0.0, description="Mass (not weight) per volume."
    )
    alpha: Annotated[float, Quantity(units.EXPANSION)] | None = Field(
        None, description="Thermal strain per degree; temperature loads need it."
    )
