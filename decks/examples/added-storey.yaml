# A two-storey steel frame in use gains a third storey. Its ground-floor columns are plated
# first, and the new roof beam is landed on pins and then welded.
title: A building that gains a storey
space: 2d
units: {length: m, force: kN}

materials:
  steel: {E: 210 GPa, density: 7850 kg/m3}

sections:
  column: {shape: i, h: 240 mm, b: 240 mm, tw: 10 mm, tf: 17 mm}
  beam: {shape: i, h: 400 mm, b: 180 mm, tw: 8.6 mm, tf: 13.5 mm}

nodes:
  A0: [0, 0]
  B0: [7, 0]
  A1: [0, 4]
  B1: [7, 4]
  A2: [0, 7.5]
  B2: [7, 7.5]
  A3: [0, 11]
  B3: [7, 11]

elements:
  - {name: ground-columns, type: beam, material: steel, section: column,
     connect: {a1: [A0, A1], b1: [B0, B1]}}
  - {type: beam, material: steel, section: column, connect: {a2: [A1, A2], b2: [B1, B2]}}
  - {type: beam, material: steel, section: beam, connect: {first: [A1, B1], second: [A2, B2]}}
  - {name: new-columns, type: beam, material: steel, section: column,
     connect: {a3: [A2, A3], b3: [B2, B3]}}
  - {type: beam, material: steel, section: beam, release: {start: [mz], end: [mz]},
     connect: {roof: [A3, B3]}}

supports:
  - {nodes: {y: 0}, fix: all}

loads:
  weight:
    - {gravity: [0, -9.81]}
    - {elements: first, qy: -20}
  old-roof: [{elements: second, qy: -8}]
  new-floor: [{elements: second, qy: -20}]
  new-roof: [{elements: roof, qy: -8}]
  use: [{elements: [first, second], qy: -15}]
  wind: [{nodes: [A1, A2, A3], fx: 12}]

analyses:
  works:
    type: staged
    stages:
      - {name: existing, apply: [weight, old-roof]}
      - {name: strip, apply: {old-roof: -1}}
      - {name: plate, stiffness: {ground-columns: 1.5}}
      - {name: erect, add: {elements: [new-columns, roof]}, apply: [new-floor, new-roof]}
      - {name: weld, lock: [{elements: roof, start: [mz], end: [mz]}]}
      - {name: service, apply: [use, wind]}

expect:
  # Welding keeps the roof's simple-span moment, (8 + 0.6213) * 7^2 / 8.
  - {table: works/forces, where: {stage: weld, element: roof, at: 0.5}, column: Mz, value: 52.805, rtol: 1e-4}
  - {table: works/increment_forces, where: {stage: plate}, column: Mz, value: 0, atol: 1e-6}
  - {table: works/increment_displacements, where: {stage: service, node: A3}, column: ux, max: 22 mm}   # height / 500
