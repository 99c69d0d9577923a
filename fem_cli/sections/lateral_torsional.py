"""The resistance of a doubly symmetric steel I beam to lateral-torsional buckling, by three codes.

They are AISC 360-22, EN 1993-1-1:2005 and SP 16.13330.2017, which Galishnikova compares (2019,
Structural Mechanics of Engineering Constructions and Buildings). Any consistent units will do.
No resistance here has a resistance factor or a partial factor in it.
"""

import math
from dataclasses import dataclass

from fem_cli.sections.section import IPlates, Section

EC3_IMPERFECTIONS = {"a": 0.21, "b": 0.34, "c": 0.49, "d": 0.76}  # table 6.3
SP16_MOST_ALPHA = 400.0  # where the table of psi ends


@dataclass(frozen=True)
class IBeam:
    section: Section
    plates: IPlates
    E: float
    G: float
    is_welded: bool

    @property
    def elastic_modulus(self) -> float:
        return 2 * self.section.Iz / self.plates.h

    @property
    def lever_arm(self) -> float:
        """Between the centroids of the flanges."""
        return self.plates.h - self.plates.tf

    @property
    def web_ratio(self) -> float:
        """The flat depth of the web over its thickness."""
        plates = self.plates
        return (plates.h - 2 * (plates.tf + plates.root_radius)) / plates.tw

    @property
    def outstand_ratio(self) -> float:
        """The flat width of half a flange over its thickness."""
        plates = self.plates
        return ((plates.b - plates.tw) / 2 - plates.root_radius) / plates.tf

    def critical_moment(self, length: float) -> float:
        """Under uniform moment, between forks."""
        wave, (twist, warping) = (math.pi / length) ** 2, self._rigidities
        return math.sqrt(wave * (twist + wave * warping))

    def equivalent_length(self, critical_moment: float) -> float:
        """The inverse of `critical_moment`."""
        twist, warping = self._rigidities
        root = math.sqrt(twist**2 + 4 * warping * critical_moment**2)
        return math.pi * math.sqrt((twist + root) / 2) / critical_moment

    @property
    def _rigidities(self) -> tuple[float, float]:
        """E Iy times G J, and times E Iw."""
        lateral = self.E * self.section.Iy
        return lateral * self.G * self.section.J, lateral * self.E * self.section.Iw


@dataclass(frozen=True)
class Aisc:
    """Sections F2 and F3, which hold only if the web is compact."""

    beam: IBeam
    fy: float

    @property
    def compact_web_ratio(self) -> float:
        return 3.76 * math.sqrt(self.beam.E / self.fy)  # table B4.1b, case 15

    @property
    def plastic_length(self) -> float:
        section = self.beam.section
        return 1.76 * math.sqrt(section.Iy / section.A * self.beam.E / self.fy)  # F2-5

    @property
    def elastic_length(self) -> float:
        strain, torsion = 0.7 * self.fy / self.beam.E, self._torsion
        root = math.sqrt(torsion + math.sqrt(torsion**2 + 6.76 * strain**2))
        return 1.95 * self._radius / strain * root  # F2-6

    def flange(self) -> tuple[str, float]:
        """Its class by table B4.1b, cases 10 and 11, and the moment that it allows."""
        beam, root = self.beam, math.sqrt(self.beam.E / self.fy)
        ratio = beam.plates.b / (2 * beam.plates.tf)
        kc = min(max(4 / math.sqrt(beam.web_ratio), 0.35), 0.76)
        compact, slender = 0.38 * root, root * (0.95 * math.sqrt(kc / 0.7) if beam.is_welded else 1)
        if ratio <= compact:
            return "compact", self._inelastic(0.0)
        if ratio <= slender:
            return "noncompact", self._inelastic((ratio - compact) / (slender - compact))  # F3-1
        return "slender", 0.9 * beam.E * kc * beam.elastic_modulus / ratio**2  # F3-2

    def resistance(self, length: float, gradient: float) -> float:
        """`gradient` is Cb."""
        short, long, most = self.plastic_length, self.elastic_length, self.flange()[1]
        if length <= short:
            return most
        if length <= long:
            return min(gradient * self._inelastic((length - short) / (long - short)), most)  # F2-2
        square = (length / self._radius) ** 2
        stress = math.pi**2 * self.beam.E / square * math.sqrt(1 + 0.078 * self._torsion * square)
        return min(gradient * stress * self.beam.elastic_modulus, most)  # F2-3, F2-4

    def _inelastic(self, fraction: float) -> float:
        """On the line from the plastic moment to first yield with residual stress."""
        plastic, elastic = self.beam.plates.plastic_modulus, 0.7 * self.beam.elastic_modulus
        return self.fy * (plastic - fraction * (plastic - elastic))

    @property
    def _radius(self) -> float:
        section = self.beam.section
        return math.sqrt(math.sqrt(section.Iy * section.Iw) / self.beam.elastic_modulus)  # F2-7

    @property
    def _torsion(self) -> float:
        return self.beam.section.J / (self.beam.elastic_modulus * self.beam.lever_arm)


@dataclass(frozen=True)
class Eurocode:
    """Clause 6.3.2.2, or 6.3.2.3 without its factor f. Neither is given here for class 4."""

    beam: IBeam
    fy: float
    megapascal: float
    is_general: bool

    @property
    def section_class(self) -> int:
        """Table 5.2, in pure bending."""
        epsilon = math.sqrt(235 * self.megapascal / self.fy)
        flange = sum(self.beam.outstand_ratio > limit * epsilon for limit in (9, 10, 14))
        web = sum(self.beam.web_ratio > limit * epsilon for limit in (72, 83, 124))
        return 1 + max(flange, web)

    @property
    def curve(self) -> str:
        """Tables 6.4 and 6.5."""
        curves = "cd" if self.beam.is_welded else "ab" if self.is_general else "bc"
        # The margin keeps h = 2 b on one side, whatever units they were converted from.
        return curves[self.beam.plates.h > 2 * (1 + 1e-12) * self.beam.plates.b]

    @property
    def section_moment(self) -> float:
        beam, is_plastic = self.beam, self.section_class <= 2
        return self.fy * (beam.plates.plastic_modulus if is_plastic else beam.elastic_modulus)

    def slenderness(self, critical_moment: float) -> float:
        return math.sqrt(self.section_moment / critical_moment)

    def reduction(self, slenderness: float) -> float:
        """Equations 6.56 and 6.57."""
        plateau, beta = (0.2, 1.0) if self.is_general else (0.4, 0.75)
        square = beta * slenderness**2
        phi = (1 + EC3_IMPERFECTIONS[self.curve] * (slenderness - plateau) + square) / 2
        return min(1 / (phi + math.sqrt(phi**2 - square)), 1.0, 1 / slenderness**2)


@dataclass(frozen=True)
class Sp16:
    """Clause 8.4.1 and annex Zh, for a beam that stays elastic."""

    beam: IBeam
    Ry: float

    @property
    def section_moment(self) -> float:
        return self.Ry * self.beam.elastic_modulus

    @property
    def has_stocky_plates(self) -> bool:
        """False where local buckling, by section 8.5, may come first."""
        root = math.sqrt(self.beam.E / self.Ry)
        return self.beam.outstand_ratio <= 0.5 * root and self.beam.web_ratio <= 3.2 * root

    def alpha(self, length: float) -> float:
        """Equations Zh.4 and Zh.5, for a length between restraints."""
        section, p, depth = self.beam.section, self.beam.plates, self._depth
        if not self.beam.is_welded:
            return 1.54 * section.J / section.Iy * (length / depth) ** 2
        web = depth * p.tw**3 / (2 * p.b * p.tf**3)
        return 8 * (length * p.tf / (depth * p.b)) ** 2 * (1 + web)

    def elastic_factor(self, length: float) -> float:
        """phi_1 by equation Zh.3, with the psi of table Zh.1 for two or more restraints."""
        section, alpha = self.beam.section, min(self.alpha(length), SP16_MOST_ALPHA)
        psi = 2.25 + 0.07 * alpha if alpha <= 40 else 3.6 + 0.04 * alpha - 3.5e-5 * alpha**2
        return psi * section.Iy / section.Iz * (self._depth / length) ** 2 * self.beam.E / self.Ry

    @staticmethod
    def reduction(elastic_factor: float) -> float:
        """phi_b by equations Zh.1 and Zh.2."""
        return elastic_factor if elastic_factor <= 0.85 else min(0.68 + 0.21 * elastic_factor, 1.0)

    @property
    def _depth(self) -> float:
        return self.beam.lever_arm if self.beam.is_welded else self.beam.plates.h
