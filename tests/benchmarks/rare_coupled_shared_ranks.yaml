estimator: rare
trials: 1e5
stop: {relative_width: 0.1}
device: {pe_cycles: 300, program: {step_v: 0.05}}
scheme: {kind: rm, n: 256, cells_per_rank: 64, margin_v: 0.49}
workload: {kind: storage, age: 1 d}
