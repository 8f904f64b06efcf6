# Does the simulator give the error rates that numerical integration of its model does?
# docs/findings.md has the expected values.
name: Threshold storage against theory
seed: 1
trials: 100000
stop: {relative_width: 0.02}
device: {preset: mlc-pan2011, coupling: {model: none}}
scheme: {kind: threshold, verify_v: [2.85, 3.55, 4.25]}
workload: {kind: storage}
sweep:
  cases:
    a: {device.pe_cycles: 1000, workload.age: 1 d, scheme.read_v: [2.7, 3.35, 4.05]}
    b: {device.pe_cycles: 1000, workload.age: 1 y, scheme.read_v: [2.65, 3.3, 3.95]}
    c: {device.pe_cycles: 10000, workload.age: 1 y, scheme.read_v: [2.4, 3.05, 3.65]}
    d: {device.pe_cycles: 10000, workload.age: 10 y, scheme.read_v: [2.39, 3.05, 3.64]}
    e:
      {device.pe_cycles: 1000, workload.age: 1 y, scheme.verify_v: [4.25], scheme.read_v: [3.4],
       estimator: rare}
    f:
      {device.pe_cycles: 100, workload.age: 1 d, scheme.verify_v: [4.25], scheme.read_v: [3.9],
       estimator: rare}
    g:
      {device.pe_cycles: 100, workload.age: 1 d, scheme.verify_v: [4.6], scheme.read_v: [4.2],
       estimator: rare}
