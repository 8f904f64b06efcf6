trials: 16
device: {preset: tlc-3d-li2021, pe_cycles: 3000}
workload: {kind: storage, cells: 8192, age: 1 y}
ecc: {kind: bch, data_bits: 512, t: 12}
sweep:
  cases:
    thresholds:
      scheme: {kind: threshold, read_v: [2.39, 2.9, 3.36, 3.8, 4.25, 4.71, 5.2]}
      ecc.retry_offsets_v: [-0.03]
      workload.soft_offsets_v: [-0.03, 0.03]
    ranks:
      scheme: {kind: lrm, t: 3, n: 64, write: spread, top_v: 5.4, floor_v: 2.5}
