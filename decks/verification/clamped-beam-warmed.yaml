# A clamped beam that is warmer on top stays straight. Closed form: N = -E A alpha T, and
# Mz = E I alpha times the gradient. The faces are 40 and 20 degrees warmer than at first.
title: Clamped beam under temperature
space: 2d
units: {length: m, force: kN}
materials:
  concrete: {E: 30 GPa, alpha: 1.0e-5}
sections:
  beam: {shape: rectangle, h: 0.4, b: 0.3}
nodes: {A: [0, 0], B: [5, 0]}
elements:
  - {type: beam, material: concrete, section: beam, connect: {beam: [A, B]}}
supports:
  - {nodes: all, fix: all}
loads:
  sun:
    - {elements: beam, temperature: 30, gradient_y: 50}
expect:
  - {table: static/forces, column: N, value: -1080}
  - {table: static/forces, column: Mz, value: 24}
  - {table: static/fibre_stresses, column: min, value: -12 MPa}
  - {table: static/fibre_stresses, column: max, value: -6 MPa}
