# The shallow dome of 24 bars, followed through its snap. The load is EA / 10,000.
# The limit points are not published values: a separate program computed them, with
# engineering strain.
title: Star dome, snapping through
units: {length: cm, force: N}
materials:
  steel: {E: 1.0e+7}
sections:
  bar: {A: 1}
nodes:
  top: [0, 0, 8.216 cm]
  r1: [25 cm, 0 cm, 6.216 cm]
  r2: [12.5 cm, 21.650635 cm, 6.216 cm]
  r3: [-12.5 cm, 21.650635 cm, 6.216 cm]
  r4: [-25 cm, 0 cm, 6.216 cm]
  r5: [-12.5 cm, -21.650635 cm, 6.216 cm]
  r6: [12.5 cm, -21.650635 cm, 6.216 cm]
  f1: [43.30127 cm, 25 cm, 0]
  f2: [0 cm, 50 cm, 0]
  f3: [-43.30127 cm, 25 cm, 0]
  f4: [-43.30127 cm, -25 cm, 0]
  f5: [0 cm, -50 cm, 0]
  f6: [43.30127 cm, -25 cm, 0]
elements:
  - type: truss
    material: steel
    section: bar
    connect: {
      top-r1: [top, r1], top-r2: [top, r2], top-r3: [top, r3], top-r4: [top, r4],
      top-r5: [top, r5], top-r6: [top, r6], r1-r2: [r1, r2], r2-r3: [r2, r3], r3-r4: [r3, r4],
      r4-r5: [r4, r5], r5-r6: [r5, r6], r6-r1: [r6, r1], r1-f1: [r1, f1], r2-f1: [r2, f1],
      r2-f2: [r2, f2], r3-f2: [r3, f2], r3-f3: [r3, f3], r4-f3: [r4, f3], r4-f4: [r4, f4],
      r5-f4: [r5, f4], r5-f5: [r5, f5], r6-f5: [r6, f5], r6-f6: [r6, f6], r1-f6: [r1, f6],
    }
supports:
  - {nodes: {z: 0}, fix: pinned}
loads:
  apex:
    - {nodes: top, fz: -1000}
analyses:
  snap:
    type: static
    geometry: large
    control: {type: arc-length, until: {node: top, dof: uz, value: -4}}
expect:
  - {table: snap/limits, where: {point: 1}, column: factor, value: 3.157, rtol: 2.0e-4}
  - {table: snap/limits, where: {point: 1}, column: displacement, value: -0.769, rtol: 1.0e-3}
  - {table: snap/limits, where: {point: 2}, column: factor, value: -2.760, rtol: 2.0e-4}
  - {table: snap/limits, where: {point: 2}, column: displacement, value: -3.028, rtol: 1.0e-3}
