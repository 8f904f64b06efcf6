trials: 2
device: {pe_cycles: 3000}
sweep:
  cases:
    storage:
      device.preset: mlc-20nm-li2015
      scheme: {kind: rm, n: 64, cells_per_rank: 16, write: levels}
      workload: {kind: storage, cells: 8192, age: 1 y, reads: 10000}
    counter:
      device.preset: tlc-3d-li2021
      device.retention.cell_sigma: 0.5
      scheme: {kind: lrm, n: 64, alphabet: shallow, margin_v: 0.25}
      workload: {kind: counter, increments: 500}
