"""Values that the results must meet."""

import math
from collections.abc import Iterator
from typing import Annotated

from pydantic import AfterValidator, Field

from fem_cli.deck import units
from fem_cli.deck.schema.entry import Entry
from fem_cli.deck.schema.values import Name, Quantity


def _quantity(text: str) -> str:
    # The unit is converted later, when the column's own is known.
    if not math.isfinite(units.split_quantity(text)[0]):
        raise ValueError(f"{text!r} is not a finite number; give a real value")
    return text


Limit = Annotated[Name, AfterValidator(_quantity)]


class Expectation(Entry):
    """Every row that matches must pass, and at least one must match."""

    table: Name = Field(description="The table, as ANALYSIS/TABLE.")
    where: dict[Name, Name] = Field({}, description="Keeps the rows with these values.")
    column: Name = Field(description="The column tested.")
    value: Limit | None = Field(None, description="The value expected; it may carry a unit.")
    rtol: Annotated[float, Quantity(units.NUMBER, "not negative")] = Field(
        1e-6, description="Tolerance on value, as a fraction of it."
    )
    atol: Limit = Field("0", description="Tolerance on value, added to that of rtol.")
    min: Limit | None = Field(None, description="The least value allowed.")
    max: Limit | None = Field(None, description="The greatest value allowed.")

    def conflicts(self) -> Iterator[tuple[str, str]]:
        bounded = self.given("min", "max")
        if self.value is None and not bounded:
            yield "column", "nothing is expected here; give value, or min or max"
        elif self.value is not None and bounded:
            yield bounded[0], "give either value, or min and max, not both"
        elif bounded and (tolerances := self.given("rtol", "atol")):
            yield tolerances[0], "a tolerance goes with value; min and max are exact, so remove it"
        elif units.split_quantity(self.atol)[0] < 0:
            yield "atol", "a tolerance cannot be negative; give zero or more"
