# The seven-storey frame with a mass on each floor that acts sideways only. The data and the periods
# are those stated in PortalFrame2d.tcl of the OpenSees verification set.
title: Periods of the seven-storey frame
space: 2d
units: {length: in, force: kip}
materials:
  steel: {E: 29500}
sections:
  c1: {A: 84.4, Iz: 3910}
  c2: {A: 72.3, Iz: 3230}
  c3: {A: 62.1, Iz: 2670}
  c4: {A: 51.7, Iz: 2150}
  b1: {A: 47.1, Iz: 5120}
  b2: {A: 38.3, Iz: 4020}
  b3: {A: 32.5, Iz: 3330}
nodes: {
  A0: [0, 0], B0: [360, 0], C0: [720, 0],
  A1: [0, 162], B1: [360, 162], C1: [720, 162],
  A2: [0, 324], B2: [360, 324], C2: [720, 324],
  A3: [0, 480], B3: [360, 480], C3: [720, 480],
  A4: [0, 636], B4: [360, 636], C4: [720, 636],
  A5: [0, 792], B5: [360, 792], C5: [720, 792],
  A6: [0, 948], B6: [360, 948], C6: [720, 948],
  A7: [0, 1104], B7: [360, 1104], C7: [720, 1104],
}
elements:
  - type: beam
    material: steel
    section: c1
    connect: {
      B0-B1: [B0, B1], B1-B2: [B1, B2], B2-B3: [B2, B3],
    }
  - type: beam
    material: steel
    section: c2
    connect: {
      A0-A1: [A0, A1], C0-C1: [C0, C1], A1-A2: [A1, A2], C1-C2: [C1, C2], A2-A3: [A2, A3],
      C2-C3: [C2, C3], B3-B4: [B3, B4], B4-B5: [B4, B5],
    }
  - type: beam
    material: steel
    section: c3
    connect: {
      A3-A4: [A3, A4], C3-C4: [C3, C4], A4-A5: [A4, A5], C4-C5: [C4, C5], B5-B6: [B5, B6],
      B6-B7: [B6, B7],
    }
  - type: beam
    material: steel
    section: c4
    connect: {
      A5-A6: [A5, A6], C5-C6: [C5, C6], A6-A7: [A6, A7], C6-C7: [C6, C7],
    }
  - type: beam
    material: steel
    section: b1
    connect: {
      A1-B1: [A1, B1], B1-C1: [B1, C1], A2-B2: [A2, B2], B2-C2: [B2, C2],
    }
  - type: beam
    material: steel
    section: b2
    connect: {
      A3-B3: [A3, B3], B3-C3: [B3, C3], A4-B4: [A4, B4], B4-C4: [B4, C4],
    }
  - type: beam
    material: steel
    section: b3
    connect: {
      A5-B5: [A5, B5], B5-C5: [B5, C5], A6-B6: [A6, B6], B6-C6: [B6, C6], A7-B7: [A7, B7],
      B7-C7: [B7, C7],
    }
supports:
  - {nodes: {y: 0}, fix: all}
constraints:
  - {type: diaphragm, nodes: {y: 162}}
  - {type: diaphragm, nodes: {y: 324}}
  - {type: diaphragm, nodes: {y: 480}}
  - {type: diaphragm, nodes: {y: 636}}
  - {type: diaphragm, nodes: {y: 792}}
  - {type: diaphragm, nodes: {y: 948}}
  - {type: diaphragm, nodes: {y: 1104}}
masses:
  - {nodes: [A1, A2, A3, A4, A5, A6, A7], mass: 0.49, directions: [x]}
analyses:
  free: {type: modal, modes: 7}
expect:
  - {table: free/modes, where: {mode: 1}, column: period, value: 1.2732, atol: 5.0e-5}
  - {table: free/modes, where: {mode: 2}, column: period, value: 0.4313, atol: 5.0e-5}
  - {table: free/modes, where: {mode: 3}, column: period, value: 0.2420, atol: 5.0e-5}
  - {table: free/modes, where: {mode: 4}, column: period, value: 0.1602, atol: 5.0e-5}
  - {table: free/modes, where: {mode: 5}, column: period, value: 0.1190, atol: 5.0e-5}
  - {table: free/modes, where: {mode: 6}, column: period, value: 0.0951, atol: 5.0e-5}
  - {table: free/modes, where: {mode: 7}, column: period, value: 0.0795, atol: 5.0e-5}
