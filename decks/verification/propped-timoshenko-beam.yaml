# A deep propped cantilever under uniform load. Closed form, by the force method:
# R = (q L^4 / 8 E I + q L^2 / 2 G Ay) / (L^3 / 3 E I + L / G Ay), with Ay = 5 A / 6.
# The greatest sagging moment is R^2 / 2 q, at R / q from the prop.
title: Propped cantilever with shear deformation
space: 2d
units: {length: m, force: kN}
materials:
  concrete: {E: 30 GPa, nu: 0.25}
sections:
  wall: {shape: rectangle, h: 1, b: 0.3}
nodes: {A: [0, 0], B: [3, 0]}
elements:
  - {type: beam, material: concrete, section: wall, shear: true, connect: {beam: [A, B]}}
supports:
  - {nodes: A, fix: all}
  - {nodes: B, fix: uy}
loads:
  uniform:
    - {elements: beam, qy: -130}
expect:
  - {table: static/reactions, where: {node: B}, column: fy, value: 150}
  - {table: static/reactions, where: {node: A}, column: mz, value: 135}
  - {table: static/extremes, where: {quantity: Mz}, column: max, value: 86.538462}
  - {table: static/extremes, where: {quantity: Mz}, column: max_at, value: 0.61538462}
