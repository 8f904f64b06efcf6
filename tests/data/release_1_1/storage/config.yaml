# The study as it ran, with every default filled in.
seed: 1
trials: 24
stop:
  relative_width: none
  errors: none
estimator: plain
workload:
  kind: storage
  cells: 2048
  word_lines: 16
  last_word_line: scored
  age: 7 d
  reads: 0
  soft_offsets_v: none
  raw_voltage_trials: 0
device:
  preset: mlc-20nm-li2015
  temperature_c: 25
  arrhenius:
    activation_ev: 1.1
    reference_c: 25
  erase:
    mean_v: 1
    sigma_v: 0.43795
  program:
    step_v: 0.1
    step_sigma_v: 0
    max_v: 6.5
    verify: exact
  wear:
    model: cycles
  speed:
    model: none
  program_noise:
    model: normal
    sigma_v: 0.12386
    doubling_cycles: never
    wear_exponent: 1
  retention:
    model: drift
    t0: 1 min
    time_exponent: 0.038611
    drift: 5.7832e-05
    neutral_v: 3.6
    at_v: [2, 3.1]
    spread_v: [0.014528, 0.005244]
    doubling_cycles: 120.9
    wear_exponent: 0.92151
    cell_sigma: 0
    word_line_sigma: 0
  read_disturb:
    model: tunnelling
    rate_v: 1.8526e-08
    reference_v: 2.2
    falloff_v: 0.1
    cell_sigma: 2.1252
    drawn: at_each_erase
    doubling_cycles: 289.45
    wear_exponent: 0.98176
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
    noise_v: 0
  levels:
    verify_v: [3.1, 4.1, 5.1]
    read_v: [2.65, 3.65, 4.65]
    pages: reflected
  ladder:
    model: retry
    step_v: 0.0136
    settings: 8
    offset_v: 0
  measured:
    least_cycles: 5
    most_cycles: 8000
    least_age: 1 h
    most_age: 4 y
    coldest_c: 25
    hottest_c: 25
    most_reads: 50000
scheme:
  kind: threshold
  read_v: [2.65, 3.65, 4.65]
ecc:
  kind: none
sweep:
  cases:
    "1.10":
      device.pe_cycles: 1000
    "-worn":
      device.pe_cycles: 50000
