estimator: rare
trials: 1e5
stop: {relative_width: 0.1}
device: {pe_cycles: 300, program: {step_v: 0.05}}
scheme: {kind: lrm, n: 64, margin_v: 0.42}
workload: {kind: storage, age: 1 d}
