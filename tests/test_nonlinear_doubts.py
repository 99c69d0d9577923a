"""Nonlinear states that would mislead are refused or flagged, and hold in any units."""

import json
from math import pi, sqrt

import pytest
from click.testing import CliRunner
from random_frames import IY, IZ, E, G, J, L, beams, span, structure
from solving import cell, solve, text_of, warnings

from fem_cli import AnalysisError
from fem_cli.cli.main import solve as command


def second_order(deck, geometry="pdelta"):
    return {**deck, "analyses": {"s": {"type": "static", "geometry": geometry}}}


@pytest.mark.parametrize("share", [0.8, 1.3])
def test_pdelta_says_when_a_beam_is_past_lateral_torsional_buckling(share):
    moment = share * pi / L * sqrt(E * IY * G * J)  # forks, uniform moment
    loads = [{"nodes": "A", "my": moment}, {"nodes": "B", "my": -moment}]
    deck = span(["ux", "uy", "uz", "rx"], ["uy", "uz", "rx"], loads, (L, 0, 0))
    assert ("lateral-torsional" in warnings(solve(second_order(deck)))) is (share > 1)


def test_a_torque_on_a_member_that_can_spin_is_not_absorbed():
    release = {"start": ["mx", "my", "mz"], "end": ["my", "mz"]}
    deck = span("all", "pinned", [{"elements": "AB", "torque": 2}], (L, 0, 0), release=release)
    with pytest.raises(AnalysisError, match=r"mechanism.*rx at node B"):
        solve(second_order(deck))


def test_a_beam_that_falls_until_it_hangs_is_flagged():
    deck = span("pinned", None, [{"nodes": "B", "fy": -10}], (3, -4), divisions=1)
    assert "swings far" in warnings(solve(second_order(deck, "large")))


def test_a_run_that_stops_is_marked_partial_in_every_form():
    deck = span("pinned", "uy", [{"nodes": "B", "fx": -1.2 * pi**2 * E * IZ / L**2}])
    text = text_of(second_order(deck))
    as_json = CliRunner().invoke(command, ["-", "--format", "json"], input=text)
    assert as_json.exit_code == 3
    assert json.loads(as_json.stdout)["analyses"]["s"]["partial"] is True
    assert "buckles at a factor of 0.833" in as_json.stderr
    assert "PARTIAL" in CliRunner().invoke(command, ["-"], input=text).stdout


@pytest.mark.parametrize("geometry", ["pdelta", "large"])
def test_the_answer_does_not_depend_on_units_or_on_which_way_members_run(geometry):
    def sway(length, force, members):
        nodes = {"A": ["0 m", "0 m"], "B": ["0 m", "5 m"], "C": ["4 m", "5 m"]}
        loads = [
            {"nodes": "B", "fx": "200 kN", "fy": "-5000 kN"},
            {"elements": "all", "qy": "-30 kN/m"},
        ]
        deck = structure(nodes, [beams(*members)], {"A": "all", "C": "uy"}, loads)
        deck["units"] = {"length": length, "force": force}
        deck["materials"] = {"m": {"E": "200 GPa"}}
        deck["sections"] = {"s": {"A": "0.01 m2", "Iz": "3e-4 m4"}}
        return cell(solve(second_order(deck, geometry))["s/displacements"], "ux", node="B")

    assert sway("in", "lbf", ["CB", "BA"]) * 0.0254 == pytest.approx(
        sway("m", "kN", ["AB", "BC"]), rel=1e-7
    )
