# A Howe roof truss in US units: 48 ft span, 8 ft rise, trusses 20 ft apart.
title: Howe roof truss
space: 2d
units: {length: ft, force: kip}

materials:
  steel: {E: 29000 ksi, density: 490 lb/ft3}

sections:
  chord: {shape: tee, h: 5 in, b: 5.75 in, tw: 0.25 in, tf: 0.375 in}
  web: {shape: tube, d: 2.375 in, t: 0.154 in}

nodes:
  L0: [0, 0]
  L1: [8, 0]
  L2: [16, 0]
  L3: [24, 0]
  L4: [32, 0]
  L5: [40, 0]
  L6: [48, 0]
  U1: [8, 32 in]
  U2: [16, 64 in]
  U3: [24, 8]
  U4: [32, 64 in]
  U5: [40, 32 in]

elements:
  - name: rafters
    type: truss
    material: steel
    section: chord
    connect: {r1: [L0, U1], r2: [U1, U2], r3: [U2, U3], r4: [U3, U4], r5: [U4, U5], r6: [U5, L6]}
  - name: tie
    type: truss
    material: steel
    section: chord
    connect: {t1: [L0, L1], t2: [L1, L2], t3: [L2, L3], t4: [L3, L4], t5: [L4, L5], t6: [L5, L6]}
  - name: webs
    type: truss
    material: steel
    section: web
    connect:
      v1: [L1, U1]
      v2: [L2, U2]
      v3: [L3, U3]
      v4: [L4, U4]
      v5: [L5, U5]
      d1: [U1, L2]
      d2: [U2, L3]
      d3: [U4, L3]
      d4: [U5, L4]

sets:
  purlins: {nodes: [U1, U2, U3, U4, U5]}
  eaves: {nodes: [L0, L6]}

supports:
  - {nodes: L0, fix: pinned}
  - {nodes: L6, fix: uy}

loads:
  dead:                                 # 15 psf
    - {gravity: [0, -32.2]}
    - {nodes: purlins, fy: -2.4}
    - {nodes: eaves, fy: -1.2}
  snow:                                 # 25 psf
    - {nodes: purlins, fy: -4}
    - {nodes: eaves, fy: -2}
  drift:                                # snow on the right slope alone
    - {nodes: [U4, U5], fy: -4}
    - {nodes: [U3, L6], fy: -2}

combinations:
  strength: {dead: 1.2, snow: 1.6}
  unbalanced: {dead: 1.2, drift: 1.6}

analyses:
  truss: {type: static, stations: 2, cases: [snow, strength, unbalanced], envelope: [strength, unbalanced]}

expect:
  # By hand: the 10 kip that the truss passes to each eave, times 24 ft over 8 ft.
  - {table: truss/forces, where: {case: snow, element: t1}, column: N, value: 30}
  - {table: truss/displacements, where: {case: snow}, column: uy, min: -1.6 in}   # span / 360
  - {table: truss/envelope_forces, where: {quantity: stress}, column: absmax, max: 32.4 ksi}
