# A beam under uniform load with a rotational spring k at each end. Closed form: the end moment is
# M = q L^2 / 12 / (1 + 2 E I / k L), and the sag is 5 q L^4 / 384 E I - M L^2 / 8 E I.
title: Beam with semi-rigid ends
space: 2d
units: {length: m, force: kN}
materials:
  steel: {E: 200 GPa}
sections:
  beam: {A: 6.0e-3, Iz: 1.5e-4}
nodes: {A: [0, 0], B: [6, 0]}
elements:
  - type: beam
    material: steel
    section: beam
    release: {start: {mz: 20000}, end: {mz: 20000}}
    connect: {beam: [A, B]}
supports:
  - {nodes: all, fix: all}
loads:
  uniform:
    - {elements: beam, qy: -20}
expect:
  - {table: static/forces, where: {at: 0}, column: Mz, value: -40}
  - {table: static/forces, where: {at: 0.5}, column: Mz, value: 50}
  - {table: static/forces, where: {at: 0.5}, column: uy, value: -5.25 mm}
