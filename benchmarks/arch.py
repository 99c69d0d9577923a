"""The self-erecting arch: 24 half-octahedra in a row, with actuators for a bottom chord.

After Gaydzhurov and others (2020). Their drawings are not to hand, so the geometry is our own.
"""

MODULES, SPAN, WIDTH, DEPTH = 24, 35.0, 3.0, 1.2
E, DENSITY, DIAMETER, WALL = 72e9, 2885.0, 0.25, 0.004
STIFFNESS, MASS, STROKE, STEPS, GRAVITY = 1e10, 20.0, -0.1, 300, 9.81


def nodes():
    """Each module is a rectangle of the deck, over an apex."""
    pitch = SPAN / MODULES
    for i in range(MODULES + 1):
        yield f"L{i}", (round(i * pitch, 6), WIDTH / 2, 0.0)
        yield f"R{i}", (round(i * pitch, 6), -WIDTH / 2, 0.0)
    for i in range(1, MODULES + 1):
        yield f"K{i}", (round((i - 0.5) * pitch, 6), 0.0, -DEPTH)


def bars():
    yield "L0", "R0"
    for i in range(1, MODULES + 1):
        yield from ((f"{side}{i - 1}", f"{side}{i}") for side in "LR")
        yield from ((f"L{i}", f"R{i}"), (f"L{i - 1}", f"R{i}") if i % 2 else (f"R{i - 1}", f"L{i}"))
        yield from ((f"K{i}", f"{side}{j}") for side in "LR" for j in (i - 1, i))


def drives():
    return [(f"K{i}", f"K{i + 1}") for i in range(1, MODULES)]


CROWN = f"L{MODULES // 2}"
SUPPORTS = {"L0": "xyz", "R0": "xz", f"L{MODULES}": "yz", f"R{MODULES}": "z"}


def structure():
    """The deck's text, up to its analyses."""

    def listed(items, each):
        rows = [items[first : first + each] for first in range(0, len(items), each)]
        return "{\n" + "".join(f"      {', '.join(row)},\n" for row in rows) + "      }"

    def members(pairs):
        return listed([f"{a}-{b}: [{a}, {b}]" for a, b in pairs], 4)

    points = listed([f"{name}: [{x}, {y}, {z}]" for name, (x, y, z) in nodes()], 3)
    held = (
        f"  - {{nodes: {n}, fix: [{', '.join('u' + a for a in axes)}]}}"
        for n, axes in SUPPORTS.items()
    )
    return "\n".join(
        [
            f"materials:\n  alloy: {{E: {E / 1e9:g} GPa, density: {DENSITY:g} kg/m3}}",
            f"sections:\n  tube: {{shape: tube, d: {DIAMETER}, t: {WALL}}}",
            f"nodes: {points}",
            "elements:\n  - name: bars\n    type: truss\n    material: alloy\n    section: tube",
            f"    connect: {members(bars())}",
            "  - name: drives\n    type: actuator",
            f"    stiffness: {STIFFNESS:g}\n    mass: {MASS:g}",
            f"    connect: {members(drives())}",
            "supports:",
            *held,
            f"loads:\n  weight: [{{gravity: [0, 0, {-GRAVITY}]}}]\n",
        ]
    )


def deck():
    return f"""{structure()}analyses:
  frame:
    type: staged
    geometry: large
    report: {{nodes: {CROWN}}}
    stages:
      - {{name: flat, apply: [weight]}}
      - {{name: raise, stroke: {{drives: {STROKE}}}, steps: {STEPS}}}
"""
