# An actuator shortens the base of a determinate triangle from 1 m to 0.7 m, and lets it out again.
# By Pythagoras the apex rises to sqrt(0.5 - 0.35^2) = 0.614410 m, and no bar has any force.
# The stepping of Gaydzhurov and others (2020) leaves a false tension, here 28.57 kN; that figure
# is from a separate script of their algorithm, for the triangle is not in their paper.
title: Jacked triangle
space: 2d
units: {length: m, force: kN}
materials:
  steel: {E: 210 GPa}
sections:
  bar: {A: 113 mm2}
nodes: {A: [0, 0], B: [1, 0], C: [0.5, 0.5]}
elements:
  - {type: truss, material: steel, section: bar, connect: {left: [A, C], right: [B, C]}}
  - {type: actuator, stiffness: 1e7, connect: {base: [A, B]}}
supports:
  - {nodes: A, fix: pinned}
  - {nodes: B, fix: [uy]}
analyses:
  exact:
    type: staged
    geometry: large
    stages:
      - {name: raise, stroke: {base: -0.3}, steps: 3}
      - {name: lower, stroke: {base: 0.3}}
  stepped:
    type: staged
    geometry: large
    method: uniterated
    stages:
      - {name: raise, stroke: {base: -0.3}, steps: 30}
expect:
  - {table: exact/displacements, where: {stage: raise, node: C}, column: uy, value: 0.11441029}
  - {table: exact/displacements, where: {stage: lower, node: C}, column: uy, value: 0, atol: 1e-9}
  - {table: exact/forces, column: N, value: 0, atol: 1e-6}
  - {table: stepped/forces, where: {element: left}, column: N, value: 28.57, rtol: 2e-4}
