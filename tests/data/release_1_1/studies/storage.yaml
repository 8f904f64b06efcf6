trials: 24
device: {preset: mlc-20nm-li2015}
scheme: {kind: threshold}
workload: {kind: storage, cells: 2048, age: 7 d}
sweep:
  cases:
    "1.10": {device.pe_cycles: 1000}
    "-worn": {device.pe_cycles: 50000}
