trials: 1000
device: {pe_cycles: 3000, program: {step_v: 0.05, max_v: 12}}
scheme: {kind: threshold, verify_v: [3.2, 4.1, 5.1], read_v: [2.87, 3.68, 4.58]}
workload: {kind: storage, cells: 65536, age: 1 y}
