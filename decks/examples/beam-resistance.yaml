# An IPE 400 of 8 m, loaded on its top flange and braced at midspan: is it strong enough, and how
# would other spacings of the braces do?
title: Lateral-torsional resistance of a floor beam
units: {length: m, force: kN}

materials:
  steel: {E: 210 GPa, nu: 0.3}

sections:   # catalogue values, which count the fillets
  IPE400: {shape: i, h: 400 mm, b: 180 mm, tw: 8.6 mm, tf: 13.5 mm, root_radius: 21 mm,
           A: 84.5 cm2, Iz: 23130 cm4, Iy: 1318 cm4, J: 51.1 cm4, Iw: 490000 cm6, Zz: 1307 cm3}

nodes: {A: [0, 0, 0], B: [4, 0, 0], C: [8, 0, 0]}

elements:
  - {type: beam, material: steel, section: IPE400, warping: true,
     connect: {left: [A, B], right: [B, C]}}

supports:
  - {nodes: A, fix: [ux, uy, uz, rx]}
  - {nodes: B, fix: [uy, rx]}   # the brace stops sway and twist, but carries no load
  - {nodes: C, fix: [uy, uz, rx]}

loads:
  dead: [{elements: all, qz: -10, height: 200 mm}]
  live: [{elements: all, qz: -9, height: 200 mm}]
combinations:
  uls: {dead: 1.35, live: 1.5}

analyses:
  check: {type: resistance, elements: all, fy: 275 MPa, case: uls, phi: 0.9, Ry: 260 MPa}
  spacing: {type: resistance, elements: left, fy: 275 MPa, lengths: [2, 4, 8], codes: ec3}

expect:
  - {table: check/resistance, column: Mz, value: 216}   # q L² / 8
  - {table: check/resistance, column: utilisation_aisc, max: 1}
  - {table: check/resistance, column: utilisation_ec3, max: 1}
  - {table: check/resistance, column: utilisation_sp16, max: 1}
  - {table: spacing/resistance, where: {length: 8}, column: M_ec3, max: 216}   # it needs the brace
