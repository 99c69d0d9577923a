"""The register of element families."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from fem_cli.deck.schema.elements import (
    ActuatorGroup,
    BeamGroup,
    CableGroup,
    Group,
    SpringGroup,
    TrussGroup,
)
from fem_cli.elements.actuator import build_actuators
from fem_cli.elements.beam import build_beams
from fem_cli.elements.block import Block
from fem_cli.elements.cable import build_cables
from fem_cli.elements.roster import Roster
from fem_cli.elements.spring import build_springs
from fem_cli.elements.truss import build_trusses


@dataclass(frozen=True)
class Family:
    noun: str
    node_count: int
    build: Callable[[Roster[Any]], list[Block]]


FAMILIES: Mapping[type[Group], Family] = {
    BeamGroup: Family("beam", 2, build_beams),
    TrussGroup: Family("truss bar", 2, build_trusses),
    SpringGroup: Family("spring", 2, build_springs),
    CableGroup: Family("cable", 2, build_cables),
    ActuatorGroup: Family("actuator", 2, build_actuators),
}
