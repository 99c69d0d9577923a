# An unbraced I beam of 8 m on fork supports, under 10 kN/m at three heights on its section.
title: Lateral-torsional buckling of an I beam
units: {length: m, force: kN}

materials:
  steel: {E: 210 GPa, nu: 0.3}

sections:
  joist: {shape: i, h: 400 mm, b: 180 mm, tw: 8.6 mm, tf: 13.5 mm}

nodes: {A: [0, 0, 0], B: [8, 0, 0]}

elements:
  - {type: beam, material: steel, section: joist, warping: true, connect: {AB: [A, B]}}

supports:   # forks: the ends cannot twist, but are free to warp and to turn in plan
  - {nodes: A, fix: [ux, uy, uz, rx]}
  - {nodes: B, fix: [uy, uz, rx]}

loads:
  top: [{elements: AB, qz: -10, height: 200 mm}]
  centre: [{elements: AB, qz: -10}]
  bottom: [{elements: AB, qz: -10, height: -200 mm}]
  moment: [{nodes: A, my: 80}, {nodes: B, my: -80}]   # uniform, and equal to q L² / 8

analyses:
  top: {type: buckling, case: top}
  centre: {type: buckling, case: centre}
  bottom: {type: buckling, case: bottom}
  moment: {type: buckling, case: moment}

expect:
  # Under uniform moment, Mcr = π / L √(E Iy (G J + π² E Iw / L²)).
  - {table: moment/members, column: Mz, value: 140.43 kN m, rtol: 1e-3}
  # A load on the top flange sinks as the beam twists, and one below rises.
  - {table: top/factors, column: factor, value: 1.509, rtol: 1e-3}
  - {table: centre/factors, column: factor, value: 1.985, rtol: 1e-3}
  - {table: bottom/factors, column: factor, value: 2.609, rtol: 1e-3}
