# The data are those of PlanarTruss.tcl in the OpenSees verification set. The values are closed
# forms: with c = cos 30, the middle bar takes P / (1 + 2 c^3) and the others c^2 times that.
title: Three-bar truss
space: 2d
units: {length: in, force: kip}
materials:
  metal: {E: 3000}
sections:
  bar: {A: 10}
nodes: {L: [-115.47005383792515, 200], M: [0, 200], R: [115.47005383792515, 200], tip: [0, 0]}
elements:
  - type: truss
    material: metal
    section: bar
    connect: {left: [L, tip], middle: [M, tip], right: [R, tip]}
supports:
  - {nodes: [L, M, R], fix: pinned}
loads:
  hang:
    - {nodes: tip, fy: -200}
expect:
  - {table: static/forces, where: {element: middle}, column: N, value: 86.99290}
  - {table: static/forces, where: {element: left}, column: N, value: 65.24468}
  - {table: static/displacements, where: {node: tip}, column: uy, value: -0.5799527}
