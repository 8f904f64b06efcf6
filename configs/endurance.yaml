# How many cycles does each chip last, for each strength of the code? The conditions are those that
# JESD218 sets for client and enterprise drives. All lie beyond what was measured on these chips.
name: Endurance against the strength of the code
seed: 1
trials: 100
scheme: {kind: threshold}
workload: {kind: storage}
ecc: {kind: bch, data_bits: 8192}
solve: {key: device.pe_cycles, from: 1, to: 30000, metric: uber, at_most: 1e-15}
sweep:
  device.preset: [mlc-20nm-li2015, tlc-planar-cai2017, tlc-3d-li2021, qlc-3d-li2021]
  cases:
    client:
      workload.age: 1 y
      device.temperature_c: 30
    enterprise:
      workload.age: 91 d
      device.temperature_c: 40
      solve.at_most: 1e-16
  ecc.t: [24, 40, 72, 120, 200]
