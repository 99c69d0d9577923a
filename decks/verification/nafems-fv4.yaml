# NAFEMS free vibration benchmark FV4: a cantilever with two unequal masses on rigid arms at its tip.
# The frequencies are the targets as quoted in the OptiStruct verification manual (OS-V 0410). The
# diameter is the one that reproduces them. Beams without shear deformation come out up to 0.15 %
# higher in the last two modes.
title: Cantilever with off-centre point masses (NAFEMS FV4)
units: {length: m, force: N}
materials:
  steel: {E: 200 GPa, nu: 0.3, density: 8000}
sections:
  round: {shape: circle, d: 0.5}
nodes: {root: [0, 0, 0], tip: [10, 0, 0], heavy: [10, 2, 0], light: [10, -2, 0]}
elements:
  - {type: beam, material: steel, section: round, connect: {shaft: [root, tip]}}
supports:
  - {nodes: root, fix: all}
constraints:
  - {type: rigid, nodes: [tip, heavy, light]}
masses:
  - {nodes: heavy, mass: 10000}
  - {nodes: light, mass: 1000}
analyses:
  free: {type: modal, modes: 6}
expect:
  - {table: free/modes, where: {mode: 1}, column: frequency, value: 1.723, rtol: 5.0e-4}
  - {table: free/modes, where: {mode: 2}, column: frequency, value: 1.727, rtol: 5.0e-4}
  - {table: free/modes, where: {mode: 3}, column: frequency, value: 7.413, rtol: 5.0e-4}
  - {table: free/modes, where: {mode: 4}, column: frequency, value: 9.972, rtol: 5.0e-4}
  - {table: free/modes, where: {mode: 5}, column: frequency, value: 18.155, rtol: 2.0e-3}
  - {table: free/modes, where: {mode: 6}, column: frequency, value: 26.957, rtol: 2.0e-3}
