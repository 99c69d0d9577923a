# Williams's toggle with clamped feet. The limit points are computed by a separate program; they
# are not his measurements.
title: Williams toggle
space: 2d
units: {length: in, force: lbf}
materials:
  m: {E: 10.3e+6}
sections:
  s: {shape: rectangle, h: 0.243, b: 0.753}
nodes: {left: [-12.943, 0], apex: [0, 0.386], right: [12.943, 0]}
elements:
  - {type: beam, material: m, section: s, connect: {a: [left, apex], b: [apex, right]}}
supports:
  - {nodes: [left, right], fix: all}
loads:
  p:
    - {nodes: apex, fy: -1}
analyses:
  snap:
    type: static
    geometry: large
    steps: 10
    control: {type: displacement, until: {node: apex, dof: uy, value: -0.6}}
expect:
  - {table: snap/limits, where: {point: 1}, column: factor, value: 33.87, rtol: 1.0e-3}
  - {table: snap/limits, where: {point: 2}, column: factor, value: 31.28, rtol: 1.0e-3}
