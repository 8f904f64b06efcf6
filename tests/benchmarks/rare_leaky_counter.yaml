estimator: rare
trials: 1e5
stop: {relative_width: 0.1}
device: {pe_cycles: 100, program: {step_v: 0.05}, telegraph: {model: none}}
scheme: {kind: lrm, n: 64, margin_v: 0.083}
workload: {kind: counter, increments: 2000, interval: 1 h}
