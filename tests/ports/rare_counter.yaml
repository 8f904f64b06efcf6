estimator: rare
trials: 20
device: {pe_cycles: 100, program: {step_v: 0.05}}
scheme: {kind: lrm, n: 16, margin_v: 0.15}
workload: {kind: counter, increments: 20, interval: 1 h}
