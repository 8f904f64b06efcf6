estimator: rare
trials: 40
device: {pe_cycles: 300, coupling: {model: none}}
scheme: {kind: lrm, n: 16, margin_v: 0.1}
workload: {kind: storage, cells: 2048, age: 1 d}
