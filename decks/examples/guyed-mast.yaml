# A 60 m steel mast on a pinned foot, held at two levels by three guys 120 degrees apart.
title: Guyed mast
units: {length: m, force: kN}

materials:
  steel: {E: 210 GPa, density: 7850 kg/m3}
  strand: {E: 160 GPa, density: 7850 kg/m3}

sections:
  mast: {shape: tube, d: 406 mm, t: 10 mm}
  guy: {A: 190 mm2}

nodes:
  foot: [0, 0, 0]
  middle: [0, 0, 28]
  upper: [0, 0, 56]
  top: [0, 0, 60]
  east: [40, 0, 0]
  north: [-20, 34.641, 0]
  south: [-20, -34.641, 0]

elements:
  - name: mast
    type: beam
    material: steel
    section: mast
    connect: {m1: [foot, middle], m2: [middle, upper], m3: [upper, top]}
  - name: lower-guys
    type: cable
    material: strand
    section: guy
    connect: {e1: [east, middle], n1: [north, middle], s1: [south, middle]}
  - name: upper-guys
    type: cable
    material: strand
    section: guy
    connect: {e2: [east, upper], n2: [north, upper], s2: [south, upper]}

supports:
  - {nodes: foot, fix: [ux, uy, uz, rz]}
  - {nodes: [east, north, south], fix: pinned}

masses:
  - {nodes: top, mass: 300 kg}          # antennas

loads:
  weight:
    - {gravity: [0, 0, -9.81]}
    - {elements: [lower-guys, upper-guys], prestress: 10}    # as they are cut
  wind:
    - {elements: mast, qx: 0.6}
    - {nodes: top, fx: 4}

analyses:
  life:
    type: staged
    geometry: large
    stages:
      - {name: erect, apply: [weight]}
      - {name: tension, stress: {lower-guys: 20, upper-guys: 25}}
      - {name: storm, apply: {wind: 1.5}, steps: 3}

expect:
  - {table: life/actuators, where: {stage: tension, element: e2}, column: N, value: 25}
  - {table: life/displacements, where: {stage: storm, node: top}, column: ux, max: 400 mm}
  - {table: life/envelope_forces, where: {quantity: N}, column: max, max: 150}   # half the breaking load
