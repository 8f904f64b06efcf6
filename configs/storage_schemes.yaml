# Does rank modulation keep data better than thresholds? Every scheme stores about 2 bits a cell,
# and its margin or levels put a block's highest cell about 4.2 V above the erased mean.
name: Storage schemes at 2 bits a cell in the same window
seed: 1
trials: 200
device:
  preset: mlc-pan2011
  # The ceiling is out of the way, which favours LRM: its deepest possible word is far higher than
  # any that random data is likely to hold.
  program: {step_v: 0.05, max_v: 12}
workload: {kind: storage, cells: 65536}
sweep:
  cases:
    lrm:
      scheme: {kind: lrm, s: 1, t: 6, n: 900, margin_v: 0.12}
    lrm, spread:
      scheme: {kind: lrm, s: 1, t: 6, n: 900, write: spread, top_v: 5.15, widest_gap_v: 0.3}
    permutations of 8:
      scheme: {kind: rm, n: 8, write: spread, top_v: 5.14}
    4 ranks of 64:
      scheme: {kind: rm, n: 256, cells_per_rank: 64, margin_v: 0.78}
    the same through a ladder:
      scheme: {kind: rm, n: 256, cells_per_rank: 64, margin_v: 0.78}
      device.ladder: {model: even, step_v: 0.2}
    fixed thresholds:   # the optimal ones at 3,000 cycles and one year
      scheme: {kind: threshold, verify_v: [3.2, 4.1, 5.1], read_v: [2.87, 3.68, 4.58]}
    optimal thresholds:
      scheme: {kind: threshold, verify_v: [3.2, 4.1, 5.1], read_v: optimal}
  workload.age: [1 d, 1 y, 10 y]
  device.pe_cycles: [1000, 3000, 10000]
