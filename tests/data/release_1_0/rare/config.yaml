# The study as it ran, with every default filled in.
seed: 1
trials: 30
stop:
  relative_width: none
  errors: none
estimator: rare
workload:
  kind: storage
  cells: 1024
  word_lines: 16
  age: 0 s
  reads: 0
  raw_voltage_trials: 0
scheme:
  kind: threshold
  verify_v: [3.2]
  read_v: [2.9]
device:
  preset: mlc-pan2011
  pe_cycles: 1000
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
