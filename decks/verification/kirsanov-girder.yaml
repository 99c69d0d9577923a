# Kirsanov (2018, Int. J. Comput. Civ. Struct. Eng. 14(4)): a girder with a double lattice. The
# values are the paper's formulas for n = 4, with a = 3, h = 2, P = 1 and E F = 1e6. The lattice
# is reconstructed from the paper's text. With n = 2, 3, 5 or 6 the same layout is a mechanism.
title: Kirsanov's lattice girder
space: 2d
units: {length: m, force: kN}
materials:
  steel: {E: 200 GPa}
sections:
  bar: {A: 0.005}
nodes: {
  L: [0, 2], R: [24, 2], C: [12, 2], B0: [0, 0], T0: [0, 4], B1: [3, 0], T1: [3, 4], B2: [6, 0],
  T2: [6, 4], B3: [9, 0], T3: [9, 4], B4: [12, 0], T4: [12, 4], B5: [15, 0], T5: [15, 4],
  B6: [18, 0], T6: [18, 4], B7: [21, 0], T7: [21, 4], B8: [24, 0], T8: [24, 4],
}
elements:
  - type: truss
    material: steel
    section: bar
    connect: {
      B0-B1: [B0, B1], B1-B2: [B1, B2], B2-B3: [B2, B3], B3-B4: [B3, B4], B4-B5: [B4, B5],
      B5-B6: [B5, B6], B6-B7: [B6, B7], B7-B8: [B7, B8], T0-T1: [T0, T1], T1-T2: [T1, T2],
      T2-T3: [T2, T3], T3-T4: [T3, T4], T4-T5: [T4, T5], T5-T6: [T5, T6], T6-T7: [T6, T7],
      T7-T8: [T7, T8], C-B4: [C, B4], B0-L: [B0, L], L-T0: [L, T0], L-B1: [L, B1], T3-C: [T3, C],
      B0-T1: [B0, T1], B1-T2: [B1, T2], B2-T3: [B2, T3], B3-T4: [B3, T4], T0-B2: [T0, B2],
      T1-B3: [T1, B3], T2-B4: [T2, B4], B8-R: [B8, R], R-T8: [R, T8], R-B7: [R, B7],
      T5-C: [T5, C], B8-T7: [B8, T7], B7-T6: [B7, T6], B6-T5: [B6, T5], B5-T4: [B5, T4],
      T8-B6: [T8, B6], T7-B5: [T7, B5], T6-B4: [T6, B4],
    }
supports:
  - {nodes: B0, fix: uy}
  - {nodes: B8, fix: pinned}
loads:
  deck:
    - {nodes: {x: [3, 21], y: 0}, fy: -1}
expect:
  - {table: static/displacements, where: {node: B4}, column: uy, value: -3.20729771e-4}
  - {table: static/forces, where: {element: T3-T4}, column: N, value: -7.125}
  - {table: static/forces, where: {element: B3-B4}, column: N, value: 6.375}
