# A four-storey concrete office frame on a 3 x 2 grid of bays, with floors rigid in their plane.
# A node is named by its grid lines and level: B2-3 is where B meets 2 on the third floor.
title: Four-storey office building
units: {length: m, force: kN}

materials:
  concrete: {E: 33 GPa, nu: 0.2, density: 2500 kg/m3}

sections:
  column: {shape: rectangle, h: 450 mm, b: 450 mm}
  girder: {shape: rectangle, h: 600 mm, b: 300 mm}
  tie: {shape: rectangle, h: 450 mm, b: 300 mm}

nodes: {
  A1-0: [0, 0, 0], B1-0: [6, 0, 0], C1-0: [12, 0, 0], D1-0: [18, 0, 0],
  A2-0: [0, 7, 0], B2-0: [6, 7, 0], C2-0: [12, 7, 0], D2-0: [18, 7, 0],
  A3-0: [0, 14, 0], B3-0: [6, 14, 0], C3-0: [12, 14, 0], D3-0: [18, 14, 0],
  A1-1: [0, 0, 4], B1-1: [6, 0, 4], C1-1: [12, 0, 4], D1-1: [18, 0, 4],
  A2-1: [0, 7, 4], B2-1: [6, 7, 4], C2-1: [12, 7, 4], D2-1: [18, 7, 4],
  A3-1: [0, 14, 4], B3-1: [6, 14, 4], C3-1: [12, 14, 4], D3-1: [18, 14, 4],
  A1-2: [0, 0, 7.5], B1-2: [6, 0, 7.5], C1-2: [12, 0, 7.5], D1-2: [18, 0, 7.5],
  A2-2: [0, 7, 7.5], B2-2: [6, 7, 7.5], C2-2: [12, 7, 7.5], D2-2: [18, 7, 7.5],
  A3-2: [0, 14, 7.5], B3-2: [6, 14, 7.5], C3-2: [12, 14, 7.5], D3-2: [18, 14, 7.5],
  A1-3: [0, 0, 11], B1-3: [6, 0, 11], C1-3: [12, 0, 11], D1-3: [18, 0, 11],
  A2-3: [0, 7, 11], B2-3: [6, 7, 11], C2-3: [12, 7, 11], D2-3: [18, 7, 11],
  A3-3: [0, 14, 11], B3-3: [6, 14, 11], C3-3: [12, 14, 11], D3-3: [18, 14, 11],
  A1-4: [0, 0, 14.5], B1-4: [6, 0, 14.5], C1-4: [12, 0, 14.5], D1-4: [18, 0, 14.5],
  A2-4: [0, 7, 14.5], B2-4: [6, 7, 14.5], C2-4: [12, 7, 14.5], D2-4: [18, 7, 14.5],
  A3-4: [0, 14, 14.5], B3-4: [6, 14, 14.5], C3-4: [12, 14, 14.5], D3-4: [18, 14, 14.5],
  mid-1: [9, 7.7, 4], mid-2: [9, 7.7, 7.5], mid-3: [9, 7.7, 11], mid-4: [9, 7.7, 14.5],
  }

elements:
  - name: columns
    type: beam
    material: concrete
    section: column
    connect: {
      cA1-1: [A1-0, A1-1], cA2-1: [A2-0, A2-1], cA3-1: [A3-0, A3-1],
      cB1-1: [B1-0, B1-1], cB2-1: [B2-0, B2-1], cB3-1: [B3-0, B3-1],
      cC1-1: [C1-0, C1-1], cC2-1: [C2-0, C2-1], cC3-1: [C3-0, C3-1],
      cD1-1: [D1-0, D1-1], cD2-1: [D2-0, D2-1], cD3-1: [D3-0, D3-1],
      cA1-2: [A1-1, A1-2], cA2-2: [A2-1, A2-2], cA3-2: [A3-1, A3-2],
      cB1-2: [B1-1, B1-2], cB2-2: [B2-1, B2-2], cB3-2: [B3-1, B3-2],
      cC1-2: [C1-1, C1-2], cC2-2: [C2-1, C2-2], cC3-2: [C3-1, C3-2],
      cD1-2: [D1-1, D1-2], cD2-2: [D2-1, D2-2], cD3-2: [D3-1, D3-2],
      cA1-3: [A1-2, A1-3], cA2-3: [A2-2, A2-3], cA3-3: [A3-2, A3-3],
      cB1-3: [B1-2, B1-3], cB2-3: [B2-2, B2-3], cB3-3: [B3-2, B3-3],
      cC1-3: [C1-2, C1-3], cC2-3: [C2-2, C2-3], cC3-3: [C3-2, C3-3],
      cD1-3: [D1-2, D1-3], cD2-3: [D2-2, D2-3], cD3-3: [D3-2, D3-3],
      cA1-4: [A1-3, A1-4], cA2-4: [A2-3, A2-4], cA3-4: [A3-3, A3-4],
      cB1-4: [B1-3, B1-4], cB2-4: [B2-3, B2-4], cB3-4: [B3-3, B3-4],
      cC1-4: [C1-3, C1-4], cC2-4: [C2-3, C2-4], cC3-4: [C3-3, C3-4],
      cD1-4: [D1-3, D1-4], cD2-4: [D2-3, D2-4], cD3-4: [D3-3, D3-4],
      }
  - name: girders
    type: beam
    material: concrete
    section: girder
    offset: {start: [0.225, 0, 0], end: [-0.225, 0, 0], axes: local}   # to the column faces
    connect: {
      gA1-1: [A1-1, A2-1], gA2-1: [A2-1, A3-1],
      gB1-1: [B1-1, B2-1], gB2-1: [B2-1, B3-1],
      gC1-1: [C1-1, C2-1], gC2-1: [C2-1, C3-1],
      gD1-1: [D1-1, D2-1], gD2-1: [D2-1, D3-1],
      gA1-2: [A1-2, A2-2], gA2-2: [A2-2, A3-2],
      gB1-2: [B1-2, B2-2], gB2-2: [B2-2, B3-2],
      gC1-2: [C1-2, C2-2], gC2-2: [C2-2, C3-2],
      gD1-2: [D1-2, D2-2], gD2-2: [D2-2, D3-2],
      gA1-3: [A1-3, A2-3], gA2-3: [A2-3, A3-3],
      gB1-3: [B1-3, B2-3], gB2-3: [B2-3, B3-3],
      gC1-3: [C1-3, C2-3], gC2-3: [C2-3, C3-3],
      gD1-3: [D1-3, D2-3], gD2-3: [D2-3, D3-3],
      gA1-4: [A1-4, A2-4], gA2-4: [A2-4, A3-4],
      gB1-4: [B1-4, B2-4], gB2-4: [B2-4, B3-4],
      gC1-4: [C1-4, C2-4], gC2-4: [C2-4, C3-4],
      gD1-4: [D1-4, D2-4], gD2-4: [D2-4, D3-4],
      }
  - name: ties
    type: beam
    material: concrete
    section: tie
    offset: {start: [0.225, 0, 0], end: [-0.225, 0, 0], axes: local}   # to the column faces
    connect: {
      tA1-1: [A1-1, B1-1], tB1-1: [B1-1, C1-1], tC1-1: [C1-1, D1-1],
      tA2-1: [A2-1, B2-1], tB2-1: [B2-1, C2-1], tC2-1: [C2-1, D2-1],
      tA3-1: [A3-1, B3-1], tB3-1: [B3-1, C3-1], tC3-1: [C3-1, D3-1],
      tA1-2: [A1-2, B1-2], tB1-2: [B1-2, C1-2], tC1-2: [C1-2, D1-2],
      tA2-2: [A2-2, B2-2], tB2-2: [B2-2, C2-2], tC2-2: [C2-2, D2-2],
      tA3-2: [A3-2, B3-2], tB3-2: [B3-2, C3-2], tC3-2: [C3-2, D3-2],
      tA1-3: [A1-3, B1-3], tB1-3: [B1-3, C1-3], tC1-3: [C1-3, D1-3],
      tA2-3: [A2-3, B2-3], tB2-3: [B2-3, C2-3], tC2-3: [C2-3, D2-3],
      tA3-3: [A3-3, B3-3], tB3-3: [B3-3, C3-3], tC3-3: [C3-3, D3-3],
      tA1-4: [A1-4, B1-4], tB1-4: [B1-4, C1-4], tC1-4: [C1-4, D1-4],
      tA2-4: [A2-4, B2-4], tB2-4: [B2-4, C2-4], tC2-4: [C2-4, D2-4],
      tA3-4: [A3-4, B3-4], tB3-4: [B3-4, C3-4], tC3-4: [C3-4, D3-4],
      }

sets:
  inner-girders: {elements: [gB1-1, gB2-1, gC1-1, gC2-1, gB1-2, gB2-2, gC1-2, gC2-2,
                             gB1-3, gB2-3, gC1-3, gC2-3, gB1-4, gB2-4, gC1-4, gC2-4]}
  floor-points: {nodes: [mid-1, mid-2, mid-3, mid-4]}   # 5 % off centre, where the wind acts

supports:
  - {nodes: {z: 0}, fix: all}

constraints:
  - {type: diaphragm, nodes: {z: 4}}
  - {type: diaphragm, nodes: {z: 7.5}}
  - {type: diaphragm, nodes: {z: 11}}
  - {type: diaphragm, nodes: {z: 14.5}}

loads:
  # The slabs span in x. Every girder takes 3 m of floor, and an inner one 3 m more.
  dead:                                 # 6 kN/m2
    - {gravity: [0, 0, -9.81]}
    - {elements: girders, qz: -18}
    - {elements: inner-girders, qz: -18}
  live:                                 # 3 kN/m2
    - {elements: girders, qz: -9}
    - {elements: inner-girders, qz: -9}
  wind-x:
    - {nodes: [mid-1, mid-2, mid-3], fx: 55}
    - {nodes: mid-4, fx: 30}
  wind-y:
    - {nodes: [mid-1, mid-2, mid-3], fy: 70}
    - {nodes: mid-4, fy: 38}

combinations:
  uls: {dead: 1.35, live: 1.5}
  uls-x: {dead: 1.35, live: 1.05, wind-x: 1.5}
  uls-y: {dead: 1.35, live: 1.05, wind-y: 1.5}

analyses:
  strength: {type: static, cases: [uls, uls-x, uls-y]}
  sway: {type: static, cases: [wind-x, wind-y], report: {nodes: floor-points}}

expect:
  - {table: sway/envelope_displacements, where: {quantity: ux}, column: absmax, max: 29 mm}   # H / 500
  - {table: sway/envelope_displacements, where: {quantity: uy}, column: absmax, max: 29 mm}
  # dy is measured from the line between a member's ends, so it suits a span that is one member.
  # It misses most of a cantilever's deflection: for that, limit uz at the tip.
  - {table: strength/envelope_forces, where: {quantity: dy}, column: absmax, max: 26 mm}
