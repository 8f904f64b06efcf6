trials: 24
device: {file: ../fit/device.yaml, pe_cycles: 2000}
scheme: {kind: threshold}
workload: {kind: storage, cells: 8192, age: 7 d}
