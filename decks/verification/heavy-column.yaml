# Greenhill's column, which buckles under its own weight. Closed form: q L^3 / E I = (1.5 j)^2 =
# 7.837347, where j is the first zero of the Bessel function of order -1/3. Here E I / L^3 = 1 kN/m.
title: Column under its own weight
space: 2d
units: {length: m, force: kN}
materials:
  steel: {E: 200 GPa}
sections:
  pole: {A: 2.0e-3, Iz: 5.0e-6}
nodes: {foot: [0, 0], head: [0, 10]}
elements:
  - {type: beam, material: steel, section: pole, connect: {pole: [foot, head]}}
supports:
  - {nodes: foot, fix: all}
loads:
  weight: [{elements: pole, qy: -1}]
analyses:
  sway: {type: buckling, case: weight, bounds: true}
expect:
  - {table: sway/factors, column: factor, value: 7.837347, rtol: 1.0e-3}
  - {table: sway/factors, column: lower, min: 7.759, max: 7.837347}
  - {table: sway/factors, column: upper, min: 7.837347, max: 7.846}
