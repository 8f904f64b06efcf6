trials: 6
device: {pe_cycles: 3000, program: {step_v: 0.05}, read: {noise_v: 0.05}}
scheme: {kind: lrm, n: 64}
workload: {kind: counter, increments: 500}
sweep: {scheme.margin_v: [0.1, 0.15]}
