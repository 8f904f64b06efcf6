# Which counter gets most out of 256 cells in steady use? Each scheme's knob runs from many
# increments per erase to few errors, and the report's trade-off chart has the curves. With 20 base
# cells a tally counts about as far as the ripple code. A ladder changes only what its reads cost.
name: Counters on 256 cells, in steady use
seed: 1
trials: 100
device:
  pe_cycles: 3000
  program: {step_v: 0.05}
  ladder: {model: none}
controller: {rereads: 2, repair: true}
workload: {kind: counter, increments: 6000, interval: 1 h, start: random}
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
    tally, placed:
      scheme: {kind: tally, n: 256, base_cells: 20, placed_for: {age: 1 d}}
  scheme.margin_v: [0.15, 0.2, 0.25, 0.3, 0.4]
  scheme.levels: [2, 6, 8, 10, 13]
