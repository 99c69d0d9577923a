# The thin L-shaped cantilever known as Argyris's frame, which buckles out of its plane under a tip
# force parallel to its clamped leg. It tests the balance of moments at a joint that turns. The
# values are the loads at which the tangent stiffness of OpenSees's corotational beams turns
# singular, extrapolated from 10 and 20 elements to a leg.
title: Right-angle frame
units: {length: mm, force: N}
materials:
  aluminium: {E: 71240, nu: 0.31}
sections:
  strip: {A: 18, Iz: 1350, Iy: 0.54, J: 2.16}
nodes: {root: [0, 0, 0], knee: [240, 0, 0], tip: [240, 0, 240]}
elements:
  - {type: beam, material: aluminium, section: strip, connect: {a: [root, knee], b: [knee, tip]}}
supports:
  - {nodes: root, fix: all}
loads:
  opening: [{nodes: tip, fx: 1}]
  closing: [{nodes: tip, fx: -1}]
analyses:
  open: {type: buckling, case: opening}
  close: {type: buckling, case: closing}
expect:
  - {table: open/factors, column: factor, value: 1.0875, rtol: 1.0e-3}
  - {table: close/factors, column: factor, value: 0.6804, rtol: 1.0e-3}
