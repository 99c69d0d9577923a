"""Ways to pick nodes and elements."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from fem_cli.deck.schema.entry import Entry
from fem_cli.deck.schema.values import Length, Name, list_of, one_of, pair_of

Range = Annotated[list[Length], pair_of(Length)]


class Region(Entry):
    """Picks the nodes at these coordinates, or the elements with every node there."""

    spatial_keys = ("z",)

    x: Range | None = Field(None, description="A value of x, or a range [from, to].")
    y: Range | None = Field(None, description="A value of y, or a range [from, to].")
    z: Range | None = Field(None, description="A value of z, or a range [from, to].")

    def conflicts(self) -> Iterator[tuple[str, str]]:
        if not (self.x or self.y or self.z):
            yield "x", "this selection gives no coordinate; write one, such as {y: 0}"


if TYPE_CHECKING:
    Selection = list[str] | Region
else:
    Selection = one_of(
        lambda value: "region" if isinstance(value, dict) else "names",
        {"names": Annotated[list[Name], list_of(Name)], "region": Region},
    )


class NamedSet(Entry):
    """A selection with a name."""

    nodes: Selection | None = Field(None, description="The nodes in the set.")
    elements: Selection | None = Field(None, description="The elements in the set.")

    def conflicts(self) -> Iterator[tuple[str, str]]:
        if self.nodes is None and self.elements is None:
            yield "nodes", "this set is empty; give it nodes or elements"
