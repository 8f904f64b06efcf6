estimator: rare
trials: 40
device: {pe_cycles: 300, coupling: {model: none}}
scheme: {kind: lrm, s: 1, t: 2, n: 64, margin_v: 0.1}
workload: {kind: storage, cells: 4096, age: 1 d}
