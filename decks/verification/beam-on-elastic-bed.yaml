# A point load on a beam so long that it acts as an infinite one. Hetenyi's closed form, with
# b^4 = k / 4 E I (b = 1 here): the sag is P b / 2 k, the moment under the load P / 4 b, and the
# greatest hogging moment exp(-pi / 2) times that.
title: Long beam on an elastic bed
space: 2d
units: {length: m, force: kN}
materials:
  steel: {E: 200 GPa}
sections:
  rail: {A: 7.5e-3, Iz: 3.0e-5}
nodes: {A: [0, 0], B: [40, 0]}
elements:
  - {type: beam, material: steel, section: rail, foundation: {ky: 24000}, connect: {rail: [A, B]}}
supports:
  - {nodes: A, fix: ux}
loads:
  wheel:
    - {elements: rail, fy: -120, at: 0.5}
expect:
  - {table: static/forces, where: {at: 0.5}, column: uy, value: -2.5 mm}
  - {table: static/bed_pressures, where: {at: 0.5}, column: py, value: 60}
  - {table: static/extremes, where: {quantity: Mz}, column: max, value: 30}
  - {table: static/extremes, where: {quantity: Mz}, column: min, value: -6.2363873}
