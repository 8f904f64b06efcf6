# How many increments per erase does the paper's code make with each alphabet? The cells are ideal
# and have 16 levels, and a trial covers about 1,200 anchors.
name: The alphabets of the paper's code
seed: 1
trials: 50
device: {preset: ideal, program: {step_v: 1, max_v: 15}}
scheme: {kind: lrm, margin_v: 1}
workload: {kind: counter, increments: 9600, reads_per_increment: 0, read_every: 100 h}
sweep:
  cases:
    (1,2,64): {scheme.n: 64}
    (1,2,256) in 16 blocks: {scheme.n: 256, workload.increments: 19200}
    (1,2,256) in 32 blocks: {scheme.n: 256, scheme.blocks: 32}
    (1,3,64): {scheme.t: 3, scheme.n: 64}
    (2,4,64): {scheme.s: 2, scheme.t: 4, scheme.n: 64}
  workload.start: [0, random]
  scheme.alphabet: [plain, shallow]
