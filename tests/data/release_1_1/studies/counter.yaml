name: A counter that loses power
trials: 24
device: {pe_cycles: 3000, program: {step_v: 0.05}, read: {noise_v: 0.05}}
scheme: {kind: lrm, n: 16}
workload: {kind: counter, increments: 20, start: random, power_loss: {every: 5 ms}}
