"""Material laws."""

from dataclasses import dataclass

from fem_cli.deck.schema.materials import MaterialEntry


@dataclass(frozen=True)
class Material:
    """A linear elastic material."""

    modulus: float
    shear_modulus: float
    density: float = 0.0
    expansion: float | None = None


def build_material(entry: MaterialEntry) -> Material:
    return Material(entry.E, entry.G or entry.E / (2 * (1 + entry.nu)), entry.density, entry.alpha)
