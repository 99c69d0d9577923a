# Unsymmetric bending of a thin Z with web h and flanges h / 2. Closed form: Iz = t h^3 / 3,
# Iy = t h^3 / 12 and Iyz = t h^3 / 8, so a vertical tip force P moves the tip down by
# 16 P L^3 / 7 E t h^3 and sideways by 3 / 2 of that.
title: Z-section cantilever
units: {length: mm, force: N}
materials:
  steel: {E: 200 GPa}
sections:
  zed:
    shape: outline
    walls:
      - {points: [[100, 100], [100, 0], [-100, 0], [-100, -100]], t: 2}
nodes: {root: [0, 0, 0], tip: [2000, 0, 0]}
elements:
  - {type: beam, material: steel, section: zed, connect: {purlin: [root, tip]}}
supports:
  - {nodes: root, fix: all}
loads:
  tip:
    - {nodes: tip, fz: -700}
expect:
  - {table: static/displacements, where: {node: tip}, column: uz, value: -4}
  - {table: static/displacements, where: {node: tip}, column: uy, value: -6}
