"""Carries out a programme of stages on the engine."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fem_cli.analyses.history import History
from fem_cli.analyses.programme import Programme, Work
from fem_cli.analyses.records import Record
from fem_cli.arrays import Floats
from fem_cli.deck.schema.stages import Staged
from fem_cli.engine.balance import Balance
from fem_cli.engine.changes import with_added, with_joints, with_removed, with_stiffness
from fem_cli.engine.diagnosis import Stopped, buckling_margin
from fem_cli.engine.jacking import axial_forces, strokes_for
from fem_cli.engine.newton import Point
from fem_cli.engine.stance import Stance
from fem_cli.engine.state import Actions
from fem_cli.engine.stepping import check_standing, load_steps, start_ramp
from fem_cli.engine.uniterated import uniterated_steps
from fem_cli.errors import listing

_JACKED = 1e-7  # of the forces wanted
_MOST_PULLS = 30


class Staging:
    def __init__(
        self,
        history: History,
        programme: Programme,
        settings: Staged,
        progress: Callable[[str], None],
    ) -> None:
        self._history, self._settings, self._progress = history, settings, progress
        self._structure = structure = history.structure
        state = with_removed(structure.at_rest(), *programme.absent)
        self._state = with_joints(structure, state, programme.locked_at_first, is_locked=True)
        self._work: Floats = np.zeros(len(state.scheme.stands))
        self._name = self._action = ""

    def carry_out(self, work: Work) -> None:
        """Raises Stopped."""
        self._name, self._action = work.stage.name, ""
        try:
            self._carry_out(work)
        except Stopped as stop:
            during = f", in its {self._action}" if self._action and stop.factor is not None else ""
            raise Stopped(f"stage {self._name}{during}: {stop}", stop.factor) from None

    def _carry_out(self, work: Work) -> None:
        structure, records, steps = self._structure, self._history.records, work.stage.steps
        state, nothing, done = self._state, structure.no_actions(), len(records)
        if any(flags.any() for flags in work.added):
            state = with_added(structure, state, *work.added)
        state = with_joints(structure, state, work.locked, is_locked=True)
        if not np.isnan(work.stiffness).all():
            stiffness = np.where(np.isnan(work.stiffness), state.scheme.stiffness, work.stiffness)
            state = with_stiffness(structure, state, stiffness)
        state = with_joints(
            structure, with_removed(state, *work.removed), work.released, is_locked=False
        )
        self._state = state

        point = self._start(nothing)
        if np.any(point.ramp.fading) and self._settings.method == "newton":
            point = self._ramp("change", point, steps)
        if work.factors.any():
            self._warn_of_absent(work, point.balance)
            point = self._ramp("apply", self._start(replace(nothing, factors=work.factors)), steps)
        if work.strokes.any():
            point = self._ramp("stroke", self._start(replace(nothing, strokes=work.strokes)), steps)
        if not np.isnan(work.forces).all():
            point = self._jack(point, work.forces, steps)
        self._history.warnings += [
            f"stage {self._name}: {words}" for words in check_standing(point)
        ]
        if len(records) == done:
            self._action = "change"
            self._record(replace(point, factor=1.0))
        records[-1] = replace(records[-1], is_end=True)

    def _start(self, change: Actions) -> Point:
        stance = Stance(self._structure, self._state.scheme)
        return start_ramp(stance, self._state, change)

    def _ramp(self, action: str, point: Point, steps: int, is_recorded: bool = True) -> Point:
        self._action, was_recorded = action, True
        stepper = uniterated_steps if self._settings.method == "uniterated" else load_steps
        try:
            for after, is_whole_step in stepper(point, steps):
                forces = sum(
                    axial_forces(self._structure, p.balance.stresses) for p in (point, after)
                )
                stroke = after.balance.actions.strokes - point.balance.actions.strokes
                self._work = self._work - forces / 2 * stroke
                point, was_recorded = after, is_whole_step and is_recorded
                if was_recorded:
                    self._record(point)
                self._progress(f"stage {self._name}, {action} {point.factor:.0%}")
        except Stopped:
            if not was_recorded:
                self._record(point)
            raise
        self._state = point.balance.state
        return point

    def _jack(self, point: Point, forces: Floats, steps: int) -> Point:
        structure, jacked = self._structure, np.flatnonzero(~np.isnan(forces))
        first = axial_forces(structure, point.balance.stresses)[jacked]
        for step in range(1, steps + 1):
            wanted = first + (forces[jacked] - first) * step / steps
            for _ in range(_MOST_PULLS):
                strokes = np.zeros(len(forces))
                strokes[jacked] = strokes_for(point, jacked, wanted)
                change = replace(structure.no_actions(), strokes=strokes)
                point = self._ramp("stress", self._start(change), 1, is_recorded=False)
                missing = abs(
                    axial_forces(structure, point.balance.stresses)[jacked] - wanted
                ).max()
                if missing <= _JACKED * max(abs(wanted).max(), abs(first).max()):
                    break
            else:
                names = listing(list(structure.model.layout.element_names[jacked]), 5)
                raise Stopped(
                    f"no strokes of {names} give those forces; check their signs, or stress fewer"
                )
            self._record(replace(point, factor=step / steps))
        return point

    def _record(self, point: Point) -> None:
        record = Record.of(self._name, point.factor, point.balance)
        margin = buckling_margin(point.balance) if self._settings.margin else record.margin
        record = replace(record, iterations=point.iterations, action=self._action)
        self._history.records.append(replace(record, margin=margin, work=self._work))

    def _warn_of_absent(self, work: Work, balance: Balance) -> None:
        model, stance = self._structure.model, balance.stance
        layout, spans = model.layout, model.loads.on_elements.spans
        elements = spans.element[
            (work.factors[spans.case] != 0) & ~stance.scheme.stands[spans.element]
        ]
        loaded = (model.loads.nodal @ work.factors != 0) & ~stance.bears_load & (model.masses == 0)
        nodes = np.flatnonzero(loaded) // len(layout.numbering.kinds)
        if names := [
            *layout.element_names[np.unique(elements)],
            *layout.node_names[np.unique(nodes)],
        ]:
            self._history.warnings.append(
                f"stage {self._name} loads {listing(names, 4)}, not standing at the time; those "
                "loads act whenever what they are on stands"
            )
