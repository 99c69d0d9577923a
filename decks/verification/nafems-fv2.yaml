# NAFEMS free vibration benchmark FV2: eight arms from one rigid joint, pinned at their tips, with
# two sets of seven equal frequencies. The targets, quoted at second hand, are those of arms that do
# not stretch: x^2 sqrt(E I / m) / (2 pi L^2), with x = pi, 3.9266, 2 pi and 7.0686. So the joint
# is held in place here. Set free, it lowers two modes of each set, by 0.2 % and 0.5 %.
title: Pin-ended double cross (NAFEMS FV2)
space: 2d
units: {length: m, force: N}
materials:
  steel: {E: 200 GPa, density: 8000}
sections:
  square: {shape: rectangle, h: 0.125, b: 0.125}
nodes: {
  O: [0, 0], E: [5, 0], N: [0, 5], W: [-5, 0], S: [0, -5],
  NE: [3.535534, 3.535534], NW: [-3.535534, 3.535534],
  SE: [3.535534, -3.535534], SW: [-3.535534, -3.535534],
}
elements:
  - type: beam
    material: steel
    section: square
    connect: {
      e: [O, E], n: [O, N], w: [O, W], s: [O, S], ne: [O, NE], nw: [O, NW], se: [O, SE], sw: [O, SW],
    }
supports:
  - {nodes: all, fix: pinned}
analyses:
  free: {type: modal, modes: 16}
expect:
  - {table: free/modes, where: {mode: 1}, column: frequency, value: 11.336, rtol: 1.0e-3}
  - {table: free/modes, where: {mode: 2}, column: frequency, value: 17.709, rtol: 1.0e-3}
  - {table: free/modes, where: {mode: 8}, column: frequency, value: 17.709, rtol: 1.0e-3}
  - {table: free/modes, where: {mode: 9}, column: frequency, value: 45.345, rtol: 1.0e-3}
  - {table: free/modes, where: {mode: 10}, column: frequency, value: 57.390, rtol: 1.0e-3}
  - {table: free/modes, where: {mode: 16}, column: frequency, value: 57.390, rtol: 1.0e-3}
