# The same counters lose power for a year, about once between two erases. Do they keep their count?
name: Counters on 256 cells, after a year without power
seed: 1
trials: 200
device:
  pe_cycles: 3000
  program: {step_v: 0.05}
  ladder: {model: none}
controller: {rereads: 2, repair: true}
workload:
  kind: counter
  increments: 7200
  interval: 1 h
  start: random
  reads_per_increment: 0
  read_every: 100 h  # Thresholds that suit aged cells may not suit fresh ones.
  bake: {every: 1777, duration: 1 y}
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
    tally, placed:
      scheme: {kind: tally, n: 256, base_cells: 20, placed_for: {age: 1 y}}
    tally, references:
      scheme: {kind: tally, n: 256, base_cells: 20, placed_for: {age: 1 y}, reference_cells: 4}
    tally, references, ladder:
      scheme: {kind: tally, n: 256, base_cells: 20, placed_for: {age: 1 y}, reference_cells: 4}
      device.ladder.model: even
  scheme.margin_v: [0.15, 0.2, 0.25, 0.3, 0.4]
  scheme.levels: [2, 6, 8, 10, 13]
