# The study as it ran, with every default filled in.
seed: 1
trials: 40
stop:
  relative_width: none
  errors: none
estimator: rare
workload:
  kind: storage
  cells: 2048
  word_lines: 16
  last_word_line: scored
  age: 1 d
  reads: 0
  soft_offsets_v: none
  raw_voltage_trials: 0
device:
  preset: mlc-pan2011
  pe_cycles: 300
  temperature_c: 25
  arrhenius:
    activation_ev: 1.1
    reference_c: 25
  erase:
    mean_v: 1.4
    sigma_v: 0.35
  program:
    step_v: 0.3
    step_sigma_v: 0
    max_v: 6.5
    verify: exact
  wear:
    model: cycles
  speed:
    model: none
  program_noise:
    model: none
  retention:
    model: detrapping
    ks: 0.333
    x0_v: 1.4
    kd: 0.0004
    km: 2e-06
    t0: 1 h
  read_disturb:
    model: none
  program_disturb:
    model: none
  coupling:
    model: none
  stuck:
    model: none
  telegraph:
    model: laplace
    scale_v: 0.0004
  read:
    model: normal
    noise_v: 0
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
  kind: lrm
  s: 1
  t: 2
  n: 16
  blocks: auto
  write: margins
  margin_v: 0.1
  floor_v: none
ecc:
  kind: none
