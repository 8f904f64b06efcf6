# The study as it ran, with every default filled in.
seed: 1
trials: 6
stop:
  relative_width: none
  errors: none
estimator: plain
workload:
  kind: counter
  increments: 500
  interval: 1 h
  arrivals: periodic
  burst_size: 1
  bake:
    every: never
  start: 0
  unit: push
  reads_per_increment: 1
  read_every: never
  power_loss:
    every: never
    at: never
device:
  preset: mlc-pan2011
  pe_cycles: 3000
  temperature_c: 25
  arrhenius:
    activation_ev: 1.1
    reference_c: 25
  erase:
    mean_v: 1.4
    sigma_v: 0.35
  program:
    step_v: 0.05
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
    model: linear
    same_word_line: 0
  stuck:
    model: none
  telegraph:
    model: laplace
    scale_v: 0.0004
  read:
    model: normal
    noise_v: 0.05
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
  timing:
    pulse: 20 us
    sense: 25 us
    erase: 2 ms
scheme:
  kind: lrm
  code: paper
  s: 1
  t: 2
  n: 64
  blocks: auto
  alphabet: plain
  floor_v: none
controller:
  mode: tracking
  layout: one_block
  rereads: 0
  votes: 1
  repair: false
  scrub_every: never
  scrub_margin_v: none
sweep:
  scheme.margin_v: [0.1, 0.15]
