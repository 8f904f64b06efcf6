# About 40% of its reads are wrong.
trials: 100
device:
  pe_cycles: 3000
  program: {step_v: 0.05, verify: noisy}
  read: {noise_v: 0.01}
scheme: {kind: lrm, n: 64, margin_v: 0.15}
workload: {kind: counter, increments: 5000, interval: 1 h}
