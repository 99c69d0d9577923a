"""The self-erecting arch in OpenSeesPy, with corotational bars. Prints the crown's rise."""

import math

import arch
import openseespy.opensees as ops


def build():
    """Gives the nodes' numbers, the actuators' numbers and lengths, and the weight on each node."""
    ops.model("basic", "-ndm", 3, "-ndf", 3)
    points = dict(arch.nodes())
    numbers = {name: number for number, name in enumerate(points, 1)}
    for name, point in points.items():
        ops.node(numbers[name], *point)
    for name, axes in arch.SUPPORTS.items():
        ops.fix(numbers[name], *(int(axis in axes) for axis in "xyz"))
    area = math.pi * arch.WALL * (arch.DIAMETER - arch.WALL)
    ops.uniaxialMaterial("Elastic", 1, arch.E)
    weights, drives = dict.fromkeys(numbers.values(), 0.0), {}
    for number, pair in enumerate([*arch.bars(), *arch.drives()], 2):
        ends, length = [numbers[name] for name in pair], math.dist(*map(points.get, pair))
        if pair in arch.drives():
            ops.uniaxialMaterial("Elastic", 1000 + number, arch.STIFFNESS * length)
            ops.uniaxialMaterial("InitStrainMaterial", number, 1000 + number, 0.0)
            ops.element("corotTruss", number, *ends, 1.0, number)
            mass, drives[number] = arch.MASS, length
        else:
            ops.element("corotTruss", number, *ends, area, 1)
            mass = arch.DENSITY * area * length
        for end in ends:
            weights[end] += mass * arch.GRAVITY / 2
    return numbers, drives, weights


def main():
    numbers, drives, weights = build()
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for number, weight in weights.items():
        ops.load(number, 0, 0, -weight)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-9, 50)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.0)
    ops.analysis("Static")
    for step in range(arch.STEPS + 1):
        for number, length in drives.items():
            strain = -arch.STROKE * step / arch.STEPS / length
            ops.setParameter("-val", strain, "-ele", number, "epsInit")
        if ops.analyze(1):
            raise SystemExit("OpenSees failed")
    print(ops.nodeDisp(numbers[arch.CROWN], 3))


if __name__ == "__main__":
    main()
