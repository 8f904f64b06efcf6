# How many increments do the same counters serve from new, before their first wrong or lost count?
name: Counters on 256 cells, over a lifetime
seed: 1
trials: 10
device:
  program: {step_v: 0.05}
  ladder: {model: none}
controller: {mode: memoryless, rereads: 2, repair: true}
workload: {kind: lifetime, endurance_cycles: 3000, interval: 1 h, start: random, reads_per_increment: 0}
sweep:
  together:
    device.preset: [mlc-pan2011, tlc-3d-li2021]
    device.program.verify: [noisy, exact]  # The chip's program noise stands for that of its verifies.
    device.read.noise_v: [0.01, 0]
    scheme.floor_v: [none, 2.6]  # The chip's erased cells spread too fast to hold ranks.
  cases:
    ripple code:
      scheme: {kind: lrm, code: ripple, n: 256}
    ripple code, ladder:
      scheme: {kind: lrm, code: ripple, n: 256}
      device.ladder.model: even
    tally, even levels:
      scheme: {kind: tally, n: 256, base_cells: 20}
  scheme.margin_v: [0.15, 0.2, 0.25, 0.3]
  scheme.levels: [6, 8, 10, 13]
