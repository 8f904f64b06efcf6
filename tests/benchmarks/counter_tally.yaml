# Each trial fills its cells once, and goes on after the erase.
trials: 4
device:
  pe_cycles: 1000
  program: {step_v: 0.05, verify: noisy}
  read: {noise_v: 0.01}
scheme: {kind: tally, n: 16384, levels: 2}
workload: {kind: counter, increments: 20000, interval: 1 h}
