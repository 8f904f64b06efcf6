trials: 30
scheme: {kind: lrm, n: 16, margin_v: 0.1}
workload: {kind: storage, cells: 2048, age: 1 y}
solve: {key: device.pe_cycles, from: 1000, to: 100000, metric: raw_bit_error_rate, at_most: 0.01, pilot_trials: 8}
