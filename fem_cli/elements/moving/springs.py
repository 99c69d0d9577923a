"""Springs keep their global directions, so they are linear in any geometry."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fem_cli.arrays import Flags, Floats, Ints, Sparse
from fem_cli.elements.block import Part, Response
from fem_cli.elements.diagrams import Diagrams
from fem_cli.elements.loads import ElementLoads
from fem_cli.elements.moving.mover import Deformed, Loading, Mover, Pose, Rows


@dataclass
class _Stretched(Deformed):
    strain: Floats
    matrix: Sparse


class SpringMover(Mover):
    def __init__(self, part: Part, sense: Ints, loads: ElementLoads) -> None:
        self.part, self.rigidity, self._loads = part, part.rigidity, loads
        self.rows = replace(Rows.plain(part.deformation_labels()[0]), sense=sense)
        self.heat = np.zeros((len(sense), len(loads.gravity)))

    def deformed(self, pose: Pose) -> Deformed:
        return _Stretched(self.part.deformation @ pose.motion, self.part.deformation)

    def diagrams(
        self, is_wanted: Flags, poses: Sequence[Pose], loadings: Sequence[Loading]
    ) -> Iterator[Diagrams]:
        motions = np.column_stack([pose.motion for pose in poses])
        stresses = np.column_stack([loading.stresses for loading in loadings])
        factors = np.column_stack([loading.factors for loading in loadings])
        return self.part.diagrams(is_wanted, Response(motions, stresses, self._loads, factors))
