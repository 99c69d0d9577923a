# Lee's frame, which snaps back. The limit points are not published values: a separate program
# computed them, and 10 and 20 elements to a member agreed.
title: Lee frame
space: 2d
units: {length: cm, force: kN}
materials:
  m: {E: 720}
sections:
  s: {A: 6, Iz: 2}
nodes: {foot: [0, 0], knee: [0, 120], load: [24, 120], end: [120, 120]}
elements:
  - {type: beam, material: m, section: s, connect: {post: [foot, knee], a: [knee, load], b: [load, end]}}
supports:
  - {nodes: [foot, end], fix: pinned}
loads:
  p:
    - {nodes: load, fy: -1}
analyses:
  snap:
    type: static
    geometry: large
    steps: 10
    control: {type: arc-length, until: {node: load, dof: uy, value: -85}}
expect:
  - {table: snap/limits, where: {point: 1}, column: factor, value: 1.8557, rtol: 1.0e-3}
  - {table: snap/limits, where: {point: 1}, column: displacement, value: -48.74, rtol: 2.0e-3}
  - {table: snap/limits, where: {point: 2}, column: factor, value: -0.9414, rtol: 2.0e-3}
  - {table: snap/limits, where: {point: 2}, column: displacement, value: -58.22, rtol: 2.0e-3}
