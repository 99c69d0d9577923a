# An irregular space frame with rolled, offset, hinged and shear-flexible beams, truss bars, support
# springs, a settlement and span loads. The values were computed with OpenSees 3.7.1.
title: Irregular space frame
units: {length: m, force: kN}
materials:
  steel: {E: 200000000.0, G: 80000000.0}
sections:
  s: {A: 0.01, Iz: 0.0003, Iy: 7.0e-05, J: 2.0e-05, Ay: 0.004, Az: 0.005}
nodes:
  n0: [-4.14, -2.63, 3.01]
  n1: [0.82, -4.06, -0.67]
  n2: [-0.21, -3.4, 2.35]
  n3: [-3.86, -1.09, 0.17]
  n4: [-0.69, 0.87, 2.38]
elements:
  - {type: beam, material: steel, section: s, shear: true, y_axis: [1.55, 0.55, -0.51],
     roll: 141.0, connect: {e0: [n0, n1]}}
  - {type: beam, material: steel, section: s, shear: true, y_axis: [1.0, -0.89, -0.29],
     roll: 155.0, connect: {e1: [n1, n2]}}
  - {type: beam, material: steel, section: s, y_axis: [-1.08, 0.03, -0.05], roll: -143.0,
     connect: {e2: [n2, n3]}}
  - {type: beam, material: steel, section: s, shear: true, y_axis: [-0.21, -0.93, 0.58],
     roll: 134.0, connect: {e3: [n3, n4]}}
  - {type: beam, material: steel, section: s, y_axis: [-0.91, 0.71, 1.16], roll: 44.5,
     connect: {e4: [n3, n1]}, release: {start: [my], end: [mz]}}
  - {type: beam, material: steel, section: s, y_axis: [1.68, 0.75, 0.75], roll: -103.0,
     connect: {e5: [n4, n0]}, release: {start: [my]}}
  - {type: beam, material: steel, section: s, y_axis: [1.21, 0.76, 0.22], roll: -38.3,
     offset: {start: [0.01, -0.12, 0.1], end: [-0.04, -0.05, 0.16]}, connect: {e6: [n4, n2]},
     release: {start: [my]}}
  - {type: beam, material: steel, section: s, y_axis: [-0.98, -0.8, 0.04], roll: -6.49,
     connect: {e7: [n3, n0]}, release: {start: [my, mz]}}
  - {type: truss, material: steel, section: s, connect: {e8: [n4, n1]}}
supports:
  - {nodes: n0, fix: all}
  - {nodes: n1, fix: pinned}
  - {nodes: n2, springs: {ux: 5613.0, uy: 4641.0, uz: 6988.0, rx: 3996.0, ry: 2775.0, rz: 9387.0}}
loads:
  mixed:
    - {nodes: n2, fx: 7.11, fy: 5.13, fz: 12.3, mx: -13.9, my: -3.95, mz: 4.55}
    - {nodes: n3, fx: -18.9, fy: 13.4, fz: -3.35, mx: -10.2, my: -11.1, mz: 6.04}
    - {nodes: n4, fx: -18.1, fy: -10.2, fz: -7.84, mx: -9.66, my: 9.22, mz: 3.7}
    - {nodes: n0, ux: 0.00162, uy: 0.000804, uz: -0.000822, rx: -0.000703, ry: -0.00151,
       rz: -0.00103}
    - {elements: e2, qx: -3.1, qy: -2.4, qz: -0.1, axes: local}
    - {elements: e2, fx: 2.9, fy: 4.5, fz: 4.0, at: 0.3, axes: local}
    - {elements: e4, qx: 1.0, qy: 4.7, qz: 2.1, axes: local}
    - {elements: e5, qx: -3.6, qy: 2.1, qz: 3.6, axes: local}
    - {elements: e6, qx: -3.9, qy: 0.4, qz: 0.3, axes: local}
    - {elements: e7, qx: -3.9, qy: 4.7, qz: 2.1, axes: local}
expect:
  - {table: static/displacements, where: {node: n4}, column: ux, value: -0.000877837958}
  - {table: static/displacements, where: {node: n4}, column: uy, value: 0.00261374355}
  - {table: static/displacements, where: {node: n4}, column: uz, value: -0.00465656557}
  - {table: static/displacements, where: {node: n4}, column: rx, value: -0.0013884686}
  - {table: static/displacements, where: {node: n4}, column: ry, value: 0.000112456559}
  - {table: static/displacements, where: {node: n4}, column: rz, value: 0.000788568801}
  - {table: static/reactions, where: {node: n0}, column: fx, value: 410.350348}
  - {table: static/reactions, where: {node: n0}, column: fy, value: -107.96067}
  - {table: static/reactions, where: {node: n0}, column: fz, value: -276.234912}
  - {table: static/reactions, where: {node: n0}, column: mx, value: 21.98002}
  - {table: static/reactions, where: {node: n0}, column: my, value: -119.520829}
  - {table: static/reactions, where: {node: n0}, column: mz, value: -90.620896}
  - {table: static/reactions, where: {node: n2}, column: fz, value: 2.5063256}
  - {table: static/forces, where: {element: e0, at: 0}, column: N, value: -493.192897}
  - {table: static/forces, where: {element: e0, at: 0}, column: Mz, value: -35.7890109}
  - {table: static/forces, where: {element: e1, at: 0}, column: N, value: 15.3104062}
  - {table: static/forces, where: {element: e1, at: 0}, column: Mz, value: 1.9005947}
  - {table: static/forces, where: {element: e2, at: 0}, column: N, value: 12.2043553}
  - {table: static/forces, where: {element: e2, at: 0}, column: Mz, value: -6.6460933}
  - {table: static/forces, where: {element: e3, at: 0}, column: N, value: -17.8033993}
  - {table: static/forces, where: {element: e3, at: 0}, column: Mz, value: -1.91199566}
  - {table: static/forces, where: {element: e4, at: 0}, column: N, value: -15.8478542}
  - {table: static/forces, where: {element: e4, at: 0}, column: Mz, value: 3.48523205}
  - {table: static/forces, where: {element: e5, at: 0}, column: N, value: 1.86282268}
  - {table: static/forces, where: {element: e5, at: 0}, column: Mz, value: 18.7247916}
  - {table: static/forces, where: {element: e6, at: 0}, column: N, value: -12.0357632}
  - {table: static/forces, where: {element: e6, at: 0}, column: Mz, value: -9.80276384}
  - {table: static/forces, where: {element: e7, at: 0}, column: N, value: -16.9952972}
