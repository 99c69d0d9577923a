# A three-storey unbraced steel frame, with a line of pin-ended columns that lean on it.
title: Sway frame
space: 2d
units: {length: m, force: kN}

materials:
  steel: {E: 210 GPa, density: 7850 kg/m3}

sections:
  column: {shape: i, h: 260 mm, b: 260 mm, tw: 10 mm, tf: 17.5 mm}
  prop: {shape: i, h: 200 mm, b: 200 mm, tw: 9 mm, tf: 15 mm}
  girder: {shape: i, h: 450 mm, b: 190 mm, tw: 9.4 mm, tf: 14.6 mm}

nodes:
  {A0: [0, 0], B0: [7, 0], C0: [13, 0],
   A1: [0, 4], B1: [7, 4], C1: [13, 4],
   A2: [0, 7.5], B2: [7, 7.5], C2: [13, 7.5],
   A3: [0, 11], B3: [7, 11], C3: [13, 11]}

elements:
  - type: beam
    material: steel
    section: column
    connect: {A01: [A0, A1], A12: [A1, A2], A23: [A2, A3], B01: [B0, B1], B12: [B1, B2], B23: [B2, B3]}
  - name: floors
    type: beam
    material: steel
    section: girder
    connect: {AB1: [A1, B1], AB2: [A2, B2], AB3: [A3, B3]}
  - name: floors
    type: beam
    material: steel
    section: girder
    release: {start: [mz], end: [mz]}
    connect: {BC1: [B1, C1], BC2: [B2, C2], BC3: [B3, C3]}
  - type: beam
    material: steel
    section: prop
    release: {start: [mz], end: [mz]}
    connect: {C01: [C0, C1], C12: [C1, C2], C23: [C2, C3]}

supports:
  - {nodes: [A0, B0], fix: all}
  - {nodes: C0, fix: pinned}

loads:
  dead:
    - {gravity: [0, -9.81]}
    - {elements: floors, qy: -22}
  live:
    - {elements: floors, qy: -15}

combinations:
  uls: {dead: 1.35, live: 1.5}

analyses:
  sway: {type: buckling, case: uls, modes: 3, bounds: true}

expect:
  # The lower bound is proven, so the true critical load is at least ten times the design load.
  - {table: sway/factors, where: {mode: 1}, column: lower, min: 10}
  # The second mode is the lowest pin-ended column buckling alone, over its own length.
  - {table: sway/members, where: {mode: 2, element: C01}, column: K_z, value: 1, rtol: 5e-3}
