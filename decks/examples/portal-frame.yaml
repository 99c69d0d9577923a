# A pitched steel portal on pinned feet: 15 m span, 5 m to the eaves, frames 6 m apart.
title: Portal frame
space: 2d
units: {length: m, force: kN}

materials:
  steel: {E: 210 GPa, nu: 0.3, density: 7850 kg/m3}

sections:
  post: {shape: i, h: 450 mm, b: 190 mm, tw: 9.4 mm, tf: 14.6 mm}
  rafter: {shape: i, h: 400 mm, b: 180 mm, tw: 8.6 mm, tf: 13.5 mm}

nodes: {A: [0, 0], B: [0, 5], C: [7.5, 6], D: [15, 5], E: [15, 0]}

elements:
  - {name: posts, type: beam, material: steel, section: post, connect: {AB: [A, B], ED: [E, D]}}
  - {name: rafters, type: beam, material: steel, section: rafter, connect: {BC: [B, C], CD: [C, D]}}

supports:
  - {nodes: [A, E], fix: pinned}

loads:
  dead:
    - {gravity: [0, -9.81]}
    - {elements: rafters, qy: -2.4}                    # roofing and purlins
  snow:
    - {elements: rafters, qy: -3.6, axes: projected}   # per metre of plan
  wind:
    - {elements: AB, qx: 3.0}
    - {elements: ED, qx: 1.5}
    - {elements: rafters, qy: 2.0, axes: local}        # suction

combinations:
  uls-snow: {dead: 1.35, snow: 1.5}
  uls-wind: {dead: 1.0, wind: 1.5}
  sls: {dead: 1.0, snow: 1.0}

analyses:
  frame: {type: static, cases: [uls-snow, uls-wind, sls]}

expect:
  - {table: frame/displacements, where: {case: sls, node: C}, column: uy, min: -75 mm}   # span / 200
  - {table: frame/envelope_forces, where: {quantity: stress}, column: absmax, max: 275 MPa}
