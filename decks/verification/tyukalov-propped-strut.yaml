# A strut clamped at one end and pinned at the other, in 40 segments, by both force methods.
# Tyukalov (2017), Magazine of Civil Engineering, No. 2, table 5. The exact factor is 20.1907.
title: Propped strut by the force methods
space: 2d
materials:
  unit: {E: 1}
sections:
  unit: {A: 1.0e6, Iz: 1}
nodes: {A: [0, 0], B: [1, 0]}
elements:
  - {type: beam, material: unit, section: unit, divisions: 40, connect: {strut: [A, B]}}
supports:
  - {nodes: A, fix: all}
  - {nodes: B, fix: [uy]}
loads:
  push: [{nodes: B, fx: -1}]
analyses:
  linear: {type: buckling, case: push, method: force-linear}
  constant: {type: buckling, case: push, method: force-constant}
expect:
  - {table: linear/factors, column: factor, value: 20.212, atol: 1.0e-3}
  - {table: constant/factors, column: factor, value: 20.165, atol: 1.0e-3}
