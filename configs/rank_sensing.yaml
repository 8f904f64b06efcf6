# Ranks shared by 64 cells show almost no errors on mlc-pan2011, yet on a real chip they only halved
# them. How much of that is exact sensing?
name: Shared ranks, compared exactly and through a ladder
seed: 1
trials: 400
device: {preset: mlc-20nm-li2015}
workload: {kind: storage, age: 1 y}
sweep:
  device.pe_cycles: [100, 1500, 4500]
  cases:
    its thresholds:
      scheme: {kind: threshold}
    optimal thresholds:
      scheme: {kind: threshold, read_v: optimal}
    ranks through its ladder:
      scheme: &levels {kind: rm, n: 256, cells_per_rank: 64, write: levels}
    ranks compared exactly:
      device.ladder.model: none
      scheme: *levels
