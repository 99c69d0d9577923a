# The shallow dome of 24 bars, in linear theory. The deflection is the one stated in the example
# space_truss_dome_examples.jl of FinEtoolsFlexStructures.jl, which gives the geometry in inches.
title: Star dome
units: {length: in, force: lbf}
materials:
  steel: {E: 30.0e+6}
sections:
  bar: {A: 0.0155}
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
    - {nodes: top, fz: -220.46}
expect:
  - {table: static/displacements, where: {node: top}, column: uz, value: -0.20641, rtol: 0, atol: 5.0e-6}
