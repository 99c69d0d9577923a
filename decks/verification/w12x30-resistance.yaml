# The W12x30 of Galishnikova (2019, Structural Mechanics of Engineering Constructions and
# Buildings). The paper gives only plots, so these values are not published ones: they were
# computed apart from fem, from the codes' formulas, with Sx = 38.6 in3 and ry = 1.52 in.
title: Lateral-torsional resistance of a W12x30
units: {length: m, force: kN}
materials:
  steel: {E: 200 GPa, nu: 0.3}
sections:
  W12x30: {shape: i, h: 12.34 in, b: 6.52 in, tw: 0.26 in, tf: 0.44 in, A: 8.79 in2,
           Iz: 238 in4, Iy: 20.3 in4, J: 0.457 in4, Iw: 720 in6, Zz: 43.1 in3}
nodes: {A: [0, 0, 0], B: [4, 0, 0]}
elements:
  - {type: beam, material: steel, section: W12x30, warping: true, connect: {AB: [A, B]}}
supports:
  - {nodes: A, fix: [ux, uy, uz, rx]}
  - {nodes: B, fix: [uy, uz, rx]}
loads:
  uniform: [{nodes: A, my: 100}, {nodes: B, my: -100}]
analyses:
  curves:
    <<: &common {type: resistance, elements: AB, fy: 275 MPa, ec3_method: special,
                 sp16_method: critical}
    lengths: [1, 2, 3, 4, 6, 8, 10]
  buckled: {<<: *common, case: uniform}
expect:
  - {table: curves/resistance, column: Mp, value: 194.2, rtol: 1e-3}
  - {table: curves/resistance, column: Lp, value: 1.832, rtol: 1e-3}
  - {table: curves/resistance, column: Lr, value: 5.531, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 1}, column: Mcr, value: 2570.9, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 2}, column: Mcr, value: 677.4, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 3}, column: Mcr, value: 325.1, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 4}, column: Mcr, value: 200.3, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 6}, column: Mcr, value: 108.1, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 8}, column: Mcr, value: 73.3, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 10}, column: Mcr, value: 55.5, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 1}, column: M_aisc, value: 194.2, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 2}, column: M_aisc, value: 190.9, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 3}, column: M_aisc, value: 171.4, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 4}, column: M_aisc, value: 151.8, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 6}, column: M_aisc, value: 108.2, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 8}, column: M_aisc, value: 73.3, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 10}, column: M_aisc, value: 55.5, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 1}, column: M_ec3, value: 194.2, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 2}, column: M_ec3, value: 183.6, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 3}, column: M_ec3, value: 161.6, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 4}, column: M_ec3, value: 137.7, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 6}, column: M_ec3, value: 97.6, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 8}, column: M_ec3, value: 73.1, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 10}, column: M_ec3, value: 55.5, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 1}, column: M_sp16, value: 173.9, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 2}, column: M_sp16, value: 173.9, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 3}, column: M_sp16, value: 173.9, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 4}, column: M_sp16, value: 160.3, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 6}, column: M_sp16, value: 108.1, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 8}, column: M_sp16, value: 73.3, rtol: 1e-3}
  - {table: curves/resistance, where: {length: 10}, column: M_sp16, value: 55.5, rtol: 1e-3}
  - {table: buckled/resistance, column: Mcr, value: 200.3, rtol: 1e-3}
  - {table: buckled/resistance, column: M_aisc, value: 151.8, rtol: 1e-3}
  - {table: buckled/resistance, column: M_ec3, value: 137.7, rtol: 1e-3}
  - {table: buckled/resistance, column: M_sp16, value: 160.3, rtol: 1e-3}
