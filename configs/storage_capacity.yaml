# Which scheme keeps the most data in a cell, once its code is strong enough for a UBER of 1e-15?
# Each is at the size and spacing that did best in a search, within the window of its device.
name: Useful bits a cell at a UBER of 1e-15
seed: 1
trials: 100
device: {pe_cycles: 3000, program: {max_v: 12}}   # The ceiling is out of the way.
workload: {kind: storage, age: 1 y, last_word_line: left_out}
ecc: {kind: bch, data_bits: 8192}
solve: {key: ecc.t, from: 20, to: 320, metric: uber, at_most: 1e-15}
sweep:
  cases:
    2011 model, 6 levels:
      device.program.step_v: 0.05
      scheme: {kind: threshold, verify_v: [2.71, 3.27, 3.9, 4.48, 5.12]}
    2011 model, 7 ranks of 64:
      device.program.step_v: 0.05
      device.levels.verify_v: [2.53, 3.02, 3.53, 4.05, 4.58, 5.12]
      scheme: {kind: rm, n: 448, cells_per_rank: 64, write: levels}
    2011 model, permutations:
      device.program.step_v: 0.05
      scheme: {kind: rm, n: 11, write: spread, top_v: 5.14, widest_gap_v: 0.41}
    2011 model, LRM spread:
      device.program.step_v: 0.05
      scheme: {kind: lrm, s: 1, t: 5, n: 576, write: spread, top_v: 5.14, widest_gap_v: 0.35}
    2011 model, LRM by margin:
      device.program.step_v: 0.05
      scheme: {kind: lrm, s: 1, t: 3, n: 900, margin_v: 0.153}
    3D chip, 7 levels:
      device.preset: tlc-3d-li2021
      scheme: {kind: threshold, verify_v: [2.68, 3.21, 3.68, 4.08, 4.64, 5.42]}
    3D chip, with read retry:
      device.preset: tlc-3d-li2021
      scheme: {kind: threshold, verify_v: [2.68, 3.21, 3.68, 4.08, 4.64, 5.42]}
      ecc.retry_offsets_v: [0.03, 0.06]
      ecc.retry_scale: [1, 0, 0, -0.2, -0.5, -1]
      solve.to: 90
    3D chip, 8 ranks of 64:
      device.preset: tlc-3d-li2021
      device.ladder.model: none
      device.levels.verify_v: [2.55, 3.0, 3.43, 3.87, 4.31, 4.79, 5.42]
      scheme: {kind: rm, n: 512, cells_per_rank: 64, write: levels}
    3D chip, ranks by ladder:
      device.preset: tlc-3d-li2021
      device.levels.verify_v: [2.6, 3.02, 3.42, 3.82, 4.24, 4.72, 5.42]
      scheme: {kind: rm, n: 512, cells_per_rank: 64, write: levels}
    3D chip, permutations:
      device.preset: tlc-3d-li2021
      device.ladder.model: none
      scheme: {kind: rm, n: 11, write: spread, top_v: 5.43, floor_v: 2.55}
    3D chip, LRM spread:
      device.preset: tlc-3d-li2021
      device.ladder.model: none
      scheme: {kind: lrm, s: 1, t: 5, n: 576, write: spread, top_v: 5.43, floor_v: 2.55}
