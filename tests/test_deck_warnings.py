"""What is legal but seldom meant gets a warning, and what is sound gets none."""

import pytest
from solving import job

PORTAL = """\
space: 2d
units: {length: m, force: kN}
materials:
  steel: {E: 2.1e8, density: 7.85}
sections:
  bar: {A: 0.01, Iz: 1e-4}
nodes: {A: [0, 0], B: [0, 4], C: [6, 4], D: [6, 0]}
elements:
  - {type: beam, material: steel, section: bar, connect: {AB: [A, B], BC: [B, C], DC: [D, C]}}
supports:
  - {nodes: [A, D], fix: all}
loads:
  dead:
    - {gravity: [0, -9.81]}
"""
SPLIT = {"D: [6, 0]": "D: [6, 0], C2: [6, 4]", "[D, C]": "[D, C2]"}
SPRING = "  - {type: spring, stiffness: {ux: 1, uy: 1}, connect: {s: [C, C2]}}\nsupports:"
HEAT = "- {elements: BC, temperature: 30}\n    - {gravity"


def warned(changes):
    deck = PORTAL
    for old, new in changes.items():
        assert deck.count(old) == 1
        deck = deck.replace(old, new)
    return job(deck).checked.warnings


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"D: [6, 0]": "D: [6, 0], Z: [9, 9]"}, "nodes.Z", "no element uses 'Z'"),
        (SPLIT, "nodes.C2", "'C' and 'C2' coincide but are not connected"),
        (
            {"D: [6, 0]": "D: [6, 0], M: [2, 4]", "DC:": "AM: [A, M], DC:"},
            "nodes.M",
            "'M' lies on member 'BC'",
        ),
        ({"DC:": "CB: [C, B], DC:"}, "elements[0].connect.CB", "same nodes as 'BC'"),
        ({"2.1e8": "2.1e11"}, "materials.steel.E", "mixed units"),
        ({"2.1e8": "210000"}, "materials.steel.E", "0.21 GPa"),
        ({"2.1e8": "210000 mPa"}, "materials.steel.E", "mPa is not MPa"),
        ({"2.1e8": "2.1e8, G: 81"}, "materials.steel.G", "mixed units"),
        ({"2.1e8": "2.1e8, G: 5e7, nu: 0.3"}, "materials.steel.G", "remove nu"),
        ({"7.85": "7850"}, "materials.steel.density", "7.85e+06 kg/m3"),
        ({"7.85": "78.5"}, "materials.steel.density", "or a weight"),
        ({"7.85": "7.85e-9"}, "materials.steel.density", "mixed units"),
        ({", density: 7.85": ""}, "loads.dead[0].gravity", "nothing has mass"),
        ({"-9.81": "-9810"}, "loads.dead[0].gravity", "Earth's gravity"),
        ({"-9.81": "-1"}, "loads.dead[0].gravity", "Earth's gravity"),
        ({"loads:": "loads:\n  live: []"}, "loads.live", "no loads"),
        (
            {"7.85": "7.85, alpha: 6.5e-6/degF", "- {gravity": HEAT},
            "loads.dead[0].temperature",
            "degF elsewhere",
        ),
        (
            {"loads:": "constraints: [{type: rigid, nodes: [A, D]}]\nloads:"},
            "constraints",
            "only the sum of their reactions",
        ),
    ],
)
def test_one_doubt_is_one_warning(changes, key, words):
    (warning,) = warned(changes)
    assert warning.key == key
    assert words in warning.message
    assert warning.excerpt


@pytest.mark.parametrize(
    "changes",
    [
        {},
        SPLIT | {"supports:": SPRING},
        SPLIT | {"loads:": "constraints: [{type: tie, nodes: [C, C2], dofs: [ux, uy]}]\nloads:"},
        {"DC:": "AC: [A, C], DB: [D, B], DC:"},
        {"D: [6, 0]": "D: [6, 0], M: [2, 4.1]", "DC:": "AM: [A, M], DC:"},
        {
            "D: [6, 0]": "D: [6, 0], Z: [7, 4]",
            "loads:": "constraints: [{type: rigid, nodes: [C, Z]}]\nloads:",
        },
        {"2.1e8": "1.1e7", "7.85": "0.42"},
        {"2.1e8": "5 MPa", "7.85": "30 kg/m3"},
        {"[0, -9.81]": "[2.5, 0]"},
        {"length: m, force: kN": "length: in, force: kip", "2.1e8": "29000"}
        | {"7.85": "7.3e-7", "-9.81": "-386"},
        {"units: {length: m, force: kN}": "", "2.1e8": "1", "7.85": "1", "-9.81": "-1"},
    ],
    ids=[
        "plain",
        "spring",
        "tie",
        "cross-bracing",
        "near a member",
        "rigid arm",
        "timber",
        "foam",
        "sway",
        "us",
        "no dimensions",
    ],
)
def test_sound_decks_get_none(changes):
    assert warned(changes) == []


def test_many_alike_are_counted():
    nodes = "".join(f", m{n}: [{n / 2}, 4]" for n in range(1, 10))
    posts = "".join(f"p{n}: [A, m{n}], " for n in range(1, 10))
    found = warned({"D: [6, 0]": f"D: [6, 0]{nodes}", "DC:": f"{posts}DC:"})
    assert len(found) == 5
    assert "and 4 more like it" in found[-1].message
