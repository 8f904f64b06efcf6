trials: 40
device:
  preset: ideal
  read: {noise_v: 0.15}
  retention: {model: drift, t0: 1 s, time_exponent: 1, drift: 0.3, neutral_v: 0, at_v: [0, 2],
              spread_v: [0, 0], doubling_cycles: never, word_line_sigma: 0.3}
scheme: {kind: threshold, verify_v: [2], read_v: [1]}
workload: {kind: storage, cells: 8192, age: 1 s}
ecc: {kind: bch, data_bits: 256, t: 6}
