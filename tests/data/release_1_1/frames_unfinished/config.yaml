# The study as it ran, with every default filled in.
seed: 1
trials: 1000000
stop:
  relative_width: none
  errors: none
estimator: plain
workload:
  kind: storage
  cells: 8192
  word_lines: 16
  last_word_line: scored
  age: 1 s
  reads: 0
  soft_offsets_v: none
  raw_voltage_trials: 0
device:
  preset: ideal
  pe_cycles: 0
  temperature_c: 25
  arrhenius:
    activation_ev: 1.1
    reference_c: 25
  erase:
    mean_v: 0
    sigma_v: 0
  program:
    step_v: 0.001
    step_sigma_v: 0
    max_v: 1000
    verify: exact
  wear:
    model: cycles
  speed:
    model: none
  program_noise:
    model: none
  retention:
    model: drift
    t0: 1 s
    time_exponent: 1
    drift: 0.3
    neutral_v: 0
    at_v: [0, 2]
    spread_v: [0, 0]
    doubling_cycles: never
    wear_exponent: 1
    cell_sigma: 0
    word_line_sigma: 0.3
  read_disturb:
    model: none
  program_disturb:
    model: none
  coupling:
    model: none
  stuck:
    model: none
  telegraph:
    model: none
  read:
    model: normal
    noise_v: 0.15
  levels:
    verify_v: none
    read_v: optimal
    pages: reflected
  ladder:
    model: none
  measured:
    least_cycles: none
    most_cycles: none
    least_age: none
    most_age: none
    coldest_c: none
    hottest_c: none
    most_reads: none
scheme:
  kind: threshold
  verify_v: [2]
  read_v: [1]
ecc:
  kind: bch
  data_bits: 256
  t: 6
