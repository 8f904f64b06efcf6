# Which counter gets most out of 256 cells in steady use? Each scheme's knob runs from many
# increments per erase to few errors. The report's trade-off chart has the curves.
name: Counters on 256 cells, in steady use
seed: 1
trials: 60
device:
  pe_cycles: 3000
  program: {step_v: 0.05}
controller: {rereads: 2, repair: true}
workload: {kind: counter, increments: 6000, interval: 1 h, start: random}
sweep:
  together:
    device.preset: [mlc-pan2011, tlc-3d-li2021]
    device.program.verify: [noisy, exact]  # The chip's program noise stands for that of its verifies.
    device.read.noise_v: [0.01, 0]
  device.ladder.model: [none, even]
  cases:
    ripple code:
      scheme: {kind: lrm, code: ripple, n: 256}
    tally, even levels:  # With 20 base cells it counts as far as the ripple code.
      scheme: {kind: tally, n: 256, base_cells: 20}
    tally, placed:
      scheme: {kind: tally, n: 256, base_cells: 20, placed_for: {age: 1 d}}
    tally, with references:
      scheme: {kind: tally, n: 256, base_cells: 20, placed_for: {age: 1 d}, reference_cells: 4}
  scheme.margin_v: [0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.65]
  scheme.levels: [2, 4, 6, 8, 10, 13]
