# Lateral-torsional buckling of an I-beam on fork supports under uniform moment. Closed form:
# Mcr = (pi / L) sqrt(E Iy (G J + pi^2 E Iw / L^2)) = 229.79 kN m.
title: Lateral-torsional buckling of a beam on forks
units: {length: m, force: kN}
materials:
  steel: {E: 210 GPa, G: 81 GPa}
sections:
  beam: {A: 8.45e-3, Iz: 2.313e-4, Iy: 1.318e-5, J: 5.108e-7, Iw: 4.9e-7}
nodes: {A: [0, 0, 0], B: [6, 0, 0]}
elements:
  - {type: beam, material: steel, section: beam, warping: true, connect: {span: [A, B]}}
supports:
  - {nodes: A, fix: [ux, uy, uz, rx]}
  - {nodes: B, fix: [uy, uz, rx]}
loads:
  sagging: [{nodes: A, my: 1}, {nodes: B, my: -1}]
analyses:
  tip: {type: buckling, case: sagging}
expect:
  - {table: tip/factors, column: factor, value: 229.79, rtol: 1.0e-3}
