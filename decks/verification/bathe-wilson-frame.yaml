# The plane frame of ten bays and nine storeys that is named after Bathe and Wilson. The data and
# omega^2 = 0.589541, 5.52696 and 16.5879 are those stated in EigenFrame.tcl of the OpenSees
# verification set, for one element to a member and lumped mass. Its mass of 3 per length is that of
# no real material, so the density draws a warning.
title: Bathe-Wilson frame
space: 2d
units: {length: ft, force: kip}
materials:
  concrete: {E: 432000, density: 1}
sections:
  member: {A: 3, Iz: 1}
nodes: {
  A0: [0, 0], B0: [20, 0], C0: [40, 0], D0: [60, 0], E0: [80, 0], F0: [100, 0], G0: [120, 0],
  H0: [140, 0], I0: [160, 0], J0: [180, 0], K0: [200, 0], A1: [0, 10], B1: [20, 10], C1: [40, 10],
  D1: [60, 10], E1: [80, 10], F1: [100, 10], G1: [120, 10], H1: [140, 10], I1: [160, 10],
  J1: [180, 10], K1: [200, 10], A2: [0, 20], B2: [20, 20], C2: [40, 20], D2: [60, 20], E2: [80, 20],
  F2: [100, 20], G2: [120, 20], H2: [140, 20], I2: [160, 20], J2: [180, 20], K2: [200, 20],
  A3: [0, 30], B3: [20, 30], C3: [40, 30], D3: [60, 30], E3: [80, 30], F3: [100, 30], G3: [120, 30],
  H3: [140, 30], I3: [160, 30], J3: [180, 30], K3: [200, 30], A4: [0, 40], B4: [20, 40],
  C4: [40, 40], D4: [60, 40], E4: [80, 40], F4: [100, 40], G4: [120, 40], H4: [140, 40],
  I4: [160, 40], J4: [180, 40], K4: [200, 40], A5: [0, 50], B5: [20, 50], C5: [40, 50],
  D5: [60, 50], E5: [80, 50], F5: [100, 50], G5: [120, 50], H5: [140, 50], I5: [160, 50],
  J5: [180, 50], K5: [200, 50], A6: [0, 60], B6: [20, 60], C6: [40, 60], D6: [60, 60], E6: [80, 60],
  F6: [100, 60], G6: [120, 60], H6: [140, 60], I6: [160, 60], J6: [180, 60], K6: [200, 60],
  A7: [0, 70], B7: [20, 70], C7: [40, 70], D7: [60, 70], E7: [80, 70], F7: [100, 70], G7: [120, 70],
  H7: [140, 70], I7: [160, 70], J7: [180, 70], K7: [200, 70], A8: [0, 80], B8: [20, 80],
  C8: [40, 80], D8: [60, 80], E8: [80, 80], F8: [100, 80], G8: [120, 80], H8: [140, 80],
  I8: [160, 80], J8: [180, 80], K8: [200, 80], A9: [0, 90], B9: [20, 90], C9: [40, 90],
  D9: [60, 90], E9: [80, 90], F9: [100, 90], G9: [120, 90], H9: [140, 90], I9: [160, 90],
  J9: [180, 90], K9: [200, 90],
}
elements:
  - type: beam
    material: concrete
    section: member
    divisions: 1
    connect: {
      cA1: [A0, A1], cB1: [B0, B1], cC1: [C0, C1], cD1: [D0, D1], cE1: [E0, E1], cF1: [F0, F1],
      cG1: [G0, G1], cH1: [H0, H1], cI1: [I0, I1], cJ1: [J0, J1], cK1: [K0, K1], cA2: [A1, A2],
      cB2: [B1, B2], cC2: [C1, C2], cD2: [D1, D2], cE2: [E1, E2], cF2: [F1, F2], cG2: [G1, G2],
      cH2: [H1, H2], cI2: [I1, I2], cJ2: [J1, J2], cK2: [K1, K2], cA3: [A2, A3], cB3: [B2, B3],
      cC3: [C2, C3], cD3: [D2, D3], cE3: [E2, E3], cF3: [F2, F3], cG3: [G2, G3], cH3: [H2, H3],
      cI3: [I2, I3], cJ3: [J2, J3], cK3: [K2, K3], cA4: [A3, A4], cB4: [B3, B4], cC4: [C3, C4],
      cD4: [D3, D4], cE4: [E3, E4], cF4: [F3, F4], cG4: [G3, G4], cH4: [H3, H4], cI4: [I3, I4],
      cJ4: [J3, J4], cK4: [K3, K4], cA5: [A4, A5], cB5: [B4, B5], cC5: [C4, C5], cD5: [D4, D5],
      cE5: [E4, E5], cF5: [F4, F5], cG5: [G4, G5], cH5: [H4, H5], cI5: [I4, I5], cJ5: [J4, J5],
      cK5: [K4, K5], cA6: [A5, A6], cB6: [B5, B6], cC6: [C5, C6], cD6: [D5, D6], cE6: [E5, E6],
      cF6: [F5, F6], cG6: [G5, G6], cH6: [H5, H6], cI6: [I5, I6], cJ6: [J5, J6], cK6: [K5, K6],
      cA7: [A6, A7], cB7: [B6, B7], cC7: [C6, C7], cD7: [D6, D7], cE7: [E6, E7], cF7: [F6, F7],
      cG7: [G6, G7], cH7: [H6, H7], cI7: [I6, I7], cJ7: [J6, J7], cK7: [K6, K7], cA8: [A7, A8],
      cB8: [B7, B8], cC8: [C7, C8], cD8: [D7, D8], cE8: [E7, E8], cF8: [F7, F8], cG8: [G7, G8],
      cH8: [H7, H8], cI8: [I7, I8], cJ8: [J7, J8], cK8: [K7, K8], cA9: [A8, A9], cB9: [B8, B9],
      cC9: [C8, C9], cD9: [D8, D9], cE9: [E8, E9], cF9: [F8, F9], cG9: [G8, G9], cH9: [H8, H9],
      cI9: [I8, I9], cJ9: [J8, J9], cK9: [K8, K9], bA1: [A1, B1], bB1: [B1, C1], bC1: [C1, D1],
      bD1: [D1, E1], bE1: [E1, F1], bF1: [F1, G1], bG1: [G1, H1], bH1: [H1, I1], bI1: [I1, J1],
      bJ1: [J1, K1], bA2: [A2, B2], bB2: [B2, C2], bC2: [C2, D2], bD2: [D2, E2], bE2: [E2, F2],
      bF2: [F2, G2], bG2: [G2, H2], bH2: [H2, I2], bI2: [I2, J2], bJ2: [J2, K2], bA3: [A3, B3],
      bB3: [B3, C3], bC3: [C3, D3], bD3: [D3, E3], bE3: [E3, F3], bF3: [F3, G3], bG3: [G3, H3],
      bH3: [H3, I3], bI3: [I3, J3], bJ3: [J3, K3], bA4: [A4, B4], bB4: [B4, C4], bC4: [C4, D4],
      bD4: [D4, E4], bE4: [E4, F4], bF4: [F4, G4], bG4: [G4, H4], bH4: [H4, I4], bI4: [I4, J4],
      bJ4: [J4, K4], bA5: [A5, B5], bB5: [B5, C5], bC5: [C5, D5], bD5: [D5, E5], bE5: [E5, F5],
      bF5: [F5, G5], bG5: [G5, H5], bH5: [H5, I5], bI5: [I5, J5], bJ5: [J5, K5], bA6: [A6, B6],
      bB6: [B6, C6], bC6: [C6, D6], bD6: [D6, E6], bE6: [E6, F6], bF6: [F6, G6], bG6: [G6, H6],
      bH6: [H6, I6], bI6: [I6, J6], bJ6: [J6, K6], bA7: [A7, B7], bB7: [B7, C7], bC7: [C7, D7],
      bD7: [D7, E7], bE7: [E7, F7], bF7: [F7, G7], bG7: [G7, H7], bH7: [H7, I7], bI7: [I7, J7],
      bJ7: [J7, K7], bA8: [A8, B8], bB8: [B8, C8], bC8: [C8, D8], bD8: [D8, E8], bE8: [E8, F8],
      bF8: [F8, G8], bG8: [G8, H8], bH8: [H8, I8], bI8: [I8, J8], bJ8: [J8, K8], bA9: [A9, B9],
      bB9: [B9, C9], bC9: [C9, D9], bD9: [D9, E9], bE9: [E9, F9], bF9: [F9, G9], bG9: [G9, H9],
      bH9: [H9, I9], bI9: [I9, J9], bJ9: [J9, K9],
    }
supports:
  - {nodes: {y: 0}, fix: all}
analyses:
  free: {type: modal, modes: 3, mass: lumped}
expect:
  - {table: free/modes, where: {mode: 1}, column: omega, value: 0.767816, rtol: 5.0e-6}
  - {table: free/modes, where: {mode: 2}, column: omega, value: 2.350949, rtol: 5.0e-6}
  - {table: free/modes, where: {mode: 3}, column: omega, value: 4.072825, rtol: 5.0e-6}
