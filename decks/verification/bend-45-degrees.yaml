# The 45-degree bend of Bathe and Bolourchi (1979, Int. J. Numer. Methods Eng.), as 16 chords.
# The values are not the paper's: they are computed from the exact equations of the curved rod.
title: 45-degree bend
units: {length: in, force: lbf}
materials:
  m: {E: 1.0e+7, nu: 0}
sections:
  s: {A: 1, Iy: 0.08333333, Iz: 0.08333333, J: 0.16666667}
nodes:
  n0: [0.00000, 0.00000, 0]
  n1: [4.90677, 0.12045, 0]
  n2: [9.80171, 0.48153, 0]
  n3: [14.67305, 1.08235, 0]
  n4: [19.50903, 1.92147, 0]
  n5: [24.29802, 2.99687, 0]
  n6: [29.02847, 4.30597, 0]
  n7: [33.68899, 5.84559, 0]
  n8: [38.26834, 7.61205, 0]
  n9: [42.75551, 9.60107, 0]
  n10: [47.13967, 11.80787, 0]
  n11: [51.41027, 14.22714, 0]
  n12: [55.55702, 16.85304, 0]
  n13: [59.56993, 19.67925, 0]
  n14: [63.43933, 22.69895, 0]
  n15: [67.15590, 25.90489, 0]
  n16: [70.71068, 29.28932, 0]
elements:
  - type: beam
    material: m
    section: s
    connect: {
      e1: [n0, n1], e2: [n1, n2], e3: [n2, n3], e4: [n3, n4],
      e5: [n4, n5], e6: [n5, n6], e7: [n6, n7], e8: [n7, n8],
      e9: [n8, n9], e10: [n9, n10], e11: [n10, n11], e12: [n11, n12],
      e13: [n12, n13], e14: [n13, n14], e15: [n14, n15], e16: [n15, n16],
    }
supports:
  - {nodes: n0, fix: all}
loads:
  tip:
    - {nodes: n16, fz: 600}
analyses:
  bend: {type: static, geometry: large}
expect:
  - {table: bend/displacements, where: {node: n16}, column: ux, value: -23.561, rtol: 2.0e-3}
  - {table: bend/displacements, where: {node: n16}, column: uy, value: -13.605, rtol: 2.0e-3}
  - {table: bend/displacements, where: {node: n16}, column: uz, value: 53.475, rtol: 2.0e-3}
