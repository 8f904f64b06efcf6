# What does a counter come back with when the power fails in the middle of an update?
# The cells are free of noise and leakage, so every wrong count is the failure's doing.
name: Power loss during an update
seed: 1
trials: 200
device:
  preset: mlc-pan2011
  program: {step_v: 0.05}
  retention: {model: none}
  telegraph: {model: none}
scheme: {kind: lrm, s: 1, t: 2, n: 64, margin_v: 0.15}
workload:
  kind: counter
  increments: 2000
  start: random
  power_loss: {every: 5 ms}  # Of the time spent updating.
sweep:
  cases:
    lrm in pushes: {}
    lrm in anchors: {workload.unit: anchor}
    ripple in pushes: {scheme.code: ripple, scheme.n: 256, workload.increments: 4000}
    rm: {scheme: {kind: rm, n: 12, margin_v: 0.15}}
    tally: {scheme: {kind: tally, n: 64, levels: 8}}
  controller.layout: [one_block, two_blocks]
