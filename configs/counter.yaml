# Which counter gets the most out of 256 worn cells, and how often does it misread?
name: LRM counters against a tally
seed: 1
trials: 200
device:
  preset: mlc-pan2011
  pe_cycles: 3000
  program: {step_v: 0.05, verify: noisy}
  read: {noise_v: 0.01}
controller: {rereads: 2, repair: true}
workload: {kind: counter, increments: 10000, interval: 1 h}
sweep:
  cases:
    paper:   # Counting from 0 in this layout, which serves it best.
      scheme: {kind: lrm, n: 256, blocks: 32, alphabet: shallow, margin_v: 0.25}
    ripple:
      scheme: {kind: lrm, n: 256, code: ripple, margin_v: 0.25}
    tally:
      scheme: {kind: tally, n: 256, base_cells: 20, levels: 8}
