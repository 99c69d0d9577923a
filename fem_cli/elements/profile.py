"""A section made of a material."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fem_cli.arrays import Floats, Ints
from fem_cli.deck.schema.elements import MemberGroup
from fem_cli.elements.roster import Roster, Site
from fem_cli.freedoms import KINDS, RX, RY, RZ, UX, UY, UZ
from fem_cli.materials import Material
from fem_cli.sections.section import Section

# These stand in for what a faulty deck lacks, so that the rest of it can still be checked.
_ANY_MATERIAL = Material(1.0, 1.0, expansion=1.0)
_ANY_SECTION = Section(A=1.0, Iz=1.0, Iy=1.0, J=1.0, Ay=1.0, Az=1.0)


@dataclass(frozen=True, eq=False)
class Profile:
    material: Material
    section: Section
    shear: bool = False

    def compliance(self, strained: Sequence[int]) -> Floats:
        """Strains, twist and curvatures per member force. Only those `strained` are not zero."""
        s, young, shear = self.section, self.material.modulus, self.material.shear_modulus
        matrix = np.zeros((KINDS, KINDS))
        matrix[UX, UX] = 1 / (young * s.A)
        if RX in strained:
            matrix[RX, RX] = 1 / (shear * s.J)
            bending = np.array([[s.Iz, s.Iyz], [s.Iyz, s.Iy]]) / (s.Iy * s.Iz - s.Iyz**2)
            matrix[RY : RZ + 1, RY : RZ + 1] = bending / young
        elif RZ in strained:
            matrix[RZ, RZ] = 1 / (young * s.Iz)
        if self.shear:
            matrix[UY, UY] = 1 / (shear * s.Ay)
        if self.shear and UZ in strained:
            matrix[UZ, UZ] = 1 / (shear * s.Az)
            matrix[UY, UZ] = matrix[UZ, UY] = s.shear_coupling / (shear * (s.Ay * s.Az) ** 0.5)
        return matrix


def profiles_of(roster: Roster[MemberGroup], shear: Sequence[bool]) -> tuple[list[Profile], Ints]:
    """The distinct profiles, and the number of each element's. `shear` goes by group."""
    numbers: dict[tuple[str, str, bool], int] = {}
    of_group = [
        numbers.setdefault((group.material, group.section, has_shear), len(numbers))
        for group, has_shear in zip(roster.groups, shear, strict=True)
    ]
    site = roster.site
    for group in roster.groups:
        _check_names(group, site)
    profiles = [
        Profile(site.materials.get(made, _ANY_MATERIAL), site.sections.get(cut, _ANY_SECTION), flag)
        for made, cut, flag in numbers
    ]
    return profiles, np.array(of_group)[roster.group]


def stand_in(profile: Profile) -> Profile:
    return Profile(profile.material, _ANY_SECTION, profile.shear)


def _check_names(group: MemberGroup, site: Site) -> None:
    if group.material not in site.materials:
        site.findings.unknown(group.at("material"), "material", group.material, site.materials)
    if group.section not in site.sections:
        site.findings.unknown(group.at("section"), "section", group.section, site.sections)
