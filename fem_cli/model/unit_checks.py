"""Warns of bare numbers that look as if they were meant in other units."""

import math
import re
from collections.abc import Iterator

from fem_cli.deck import units as dimension
from fem_cli.deck.findings import Findings
from fem_cli.deck.schema.deck import Deck
from fem_cli.deck.schema.loads import HEAT_KEYS, Gravity, MemberLoad
from fem_cli.deck.schema.materials import MaterialEntry
from fem_cli.deck.units import Units, is_bare

_MODULI = (1e9, 1.3e12)  # Pa: from plastics to diamond
_SOFTEST = 1e3  # Pa: below any soil or rubber
_DENSITIES = (100.0, 22_600.0)  # kg/m3: from balsa to osmium

# g in m, cm, mm, ft and in per second squared, and as a plain factor.
_GRAVITIES = (9.81, 981.0, 9810.0, 32.17, 386.1, 1.0)


def check_units(deck: Deck, units: Units, findings: Findings) -> None:
    for material in deck.materials.values():
        if material.G and material.given("nu"):
            implied = material.E / (2 * (1 + material.nu))
            if not math.isclose(material.G, implied, rel_tol=0.02):
                message = f"E and nu give G = {implied:.4g}; the G written is used, so remove nu"
                findings.warn(material.at("G"), message)
    _check_temperatures(deck, units, findings)
    # A deck whose moduli are 1 is a problem without dimensions.
    if not deck.units and any(material.E == 1 for material in deck.materials.values()):
        return
    for material in deck.materials.values():
        for key, message in _doubts(material, units):
            findings.warn(material.at(key), message)
    for item in (item for listed in deck.loads.values() for item in listed):
        if isinstance(item, Gravity) and all(map(is_bare, item.typed["gravity"])):
            _check_gravity(item, units, findings)


def _doubts(material: MaterialEntry, units: Units) -> Iterator[tuple[str, str]]:
    deck_units = f"{units.force} and {units.length}"
    modulus = material.E * units.in_si(dimension.STRESS)
    if is_bare(material.typed["E"]) and not _MODULI[0] <= modulus <= _MODULI[1]:
        yield (
            "E",
            f"in {deck_units} this is {modulus / 1e9:.4g} GPa, which suggests mixed units (steel "
            "has 210); write the modulus with its unit, or set units",
        )
    elif modulus < _SOFTEST:
        yield "E", f"this is only {modulus:.4g} Pa; check the unit, for mPa is not MPa"
    if material.G and not 1e-3 < material.G / material.E < 1e3:
        yield "G", "G is so far from E that it suggests mixed units; write both with their unit"
    density = material.density * units.in_si(dimension.DENSITY)
    if density > _DENSITIES[1] or (
        0 < density < _DENSITIES[0] and is_bare(material.typed["density"])
    ):
        yield (
            "density",
            f"in {deck_units} this is {density:.4g} kg/m3, which suggests mixed units or a weight "
            "(steel has 7850); write the mass per volume with its unit",
        )


def _check_gravity(item: Gravity, units: Units, findings: Findings) -> None:
    size = math.hypot(*item.gravity)
    standard = dimension.STANDARD_GRAVITY / units.in_si(dimension.ACCELERATION)
    is_familiar = any(math.isclose(size, other, rel_tol=0.025) for other in _GRAVITIES)
    if is_familiar and not math.isclose(size, standard, rel_tol=0.025):
        findings.warn(
            item.at("gravity"),
            f"this is {size / standard:.3g} times the Earth's gravity, which is {standard:.4g} "
            f"{units.length}/s2; write it with its unit, such as -9.81 m/s2",
        )


def _check_temperatures(deck: Deck, units: Units, findings: Findings) -> None:
    """A bare rise beside an alpha per degree Fahrenheit, or the other way round."""
    if deck.units and deck.units.given("temperature"):
        return
    loads = [i for listed in deck.loads.values() for i in listed if isinstance(i, MemberLoad)]
    written = [(item, key) for item in loads for key in item.given(*HEAT_KEYS)]
    entries = [*written, *((m, key) for m in deck.materials.values() for key in m.given("alpha"))]
    if any(re.search(r"F\b|fahrenheit", entry.typed[key]) for entry, key in entries):
        for entry, key in entries:
            if is_bare(entry.typed[key]):
                message = f"the deck uses degF elsewhere, but this counts in {units.temperature}"
                findings.warn(entry.at(key), f"{message}; give its unit, or set units.temperature")
