# A steel box girder footbridge over two spans of 30 m and 24 m. Its deck, and a crowd, are loads
# that count as mass.
title: Footbridge
units: {length: m, force: kN}

materials:
  steel: {E: 210 GPa, nu: 0.3, density: 7850 kg/m3}

sections:
  girder: {shape: box, h: 1100 mm, b: 1400 mm, tw: 12 mm, tf: 20 mm}

nodes: {west: [0, 0, 0], pier: [30, 0, 0], east: [54, 0, 0]}

elements:
  - {type: beam, material: steel, section: girder, connect: {main: [west, pier], side: [pier, east]}}

supports:
  - {nodes: pier, fix: [ux, uy, uz, rx]}
  - {nodes: [west, east], fix: [uy, uz, rx]}

loads:
  deck: [{elements: all, qz: -4.5}]    # planks, surfacing and parapets
  crowd: [{elements: all, qz: -15}]    # 5 kN/m² on a width of 3 m

analyses:
  empty: {type: modal, modes: 4, mass_from: {deck: 1}}
  crowded: {type: modal, below: 10 Hz, mass_from: {deck: 1, crowd: 0.15}, bounds: true}

expect:
  # Walking is at about 2 Hz. The lower bound is proven, so no true frequency is under 3 Hz.
  - {table: crowded/modes, column: lower, min: 3 Hz}
  - {table: empty/modes, where: {mode: 1}, column: frequency, value: 3.819 Hz, rtol: 1e-3}
  # 34.52 t of steel, and 4.5 kN/m over 54 m.
  - {table: empty/mass, column: total, value: 59.30 t, rtol: 1e-3}
