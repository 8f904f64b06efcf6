# The study as it ran, with every default filled in.
seed: 1
trials: 24
stop:
  relative_width: none
  errors: none
estimator: plain
workload:
  kind: storage
  cells: 8192
  word_lines: 16
  last_word_line: scored
  age: 7 d
  reads: 0
  soft_offsets_v: none
  raw_voltage_trials: 0
device:
  file: "../fit/device.yaml"
  pe_cycles: 2000
  temperature_c: 25
  arrhenius:
    activation_ev: 0.5901
    reference_c: 25
  erase:
    mean_v: 1
    sigma_v: 0.35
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
    sigma_v: 0.06175
    doubling_cycles: never
    wear_exponent: 1
  retention:
    model: drift
    t0: 1 min
    time_exponent: 0.15165
    drift: 0.00084331
    neutral_v: 3.8
    at_v: [2, 2.6, 3.15, 3.7, 4.25, 4.8, 5.35, 5.9]
    spread_v: [0.033431, 0.0052679, 0.003893, 0.0045846, 0.0046943, 0.0065356, 0.011218, 0.013729]
    doubling_cycles: 3254.1
    wear_exponent: 0.68003
    cell_sigma: 0
    word_line_sigma: 0.11528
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
    noise_v: 0
  levels:
    verify_v: [2.6156, 3.0868, 3.5332, 3.9671, 4.4264, 4.8924, 5.4149]
    read_v: optimal
    pages: 2-3-2
  ladder:
    model: even
    step_v: 0.1
  measured:
    least_cycles: 500
    most_cycles: 4000
    least_age: 1 d
    most_age: 28 d
    coldest_c: 25
    hottest_c: 25
    most_reads: 0
scheme:
  kind: threshold
  read_v: optimal
ecc:
  kind: none
files:
  "../fit/device.yaml": "inputs/device.yaml"
