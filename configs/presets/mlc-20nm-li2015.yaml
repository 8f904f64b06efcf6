# 20 nm MLC, as measured by Li, Ma, En Gad, Kim, Jiang and Bruck (NVMW 2015)
# Written by lrmsim fit. Give it to a study as device.file.
device:
  arrhenius:
    activation_ev: 1.1  # borrowed from JESD218B; the source has one temperature
    reference_c: 25  # assumed
  erase:
    mean_v: 1  # assumed; no source gives volts
    sigma_v: 0.43795  # fitted; 95%: 0.381 to 0.503
  program:
    step_v: 0.1  # assumed
    step_sigma_v: 0  # assumed
    coarse_step_v: none
    coarse_until_v: none
    max_v: 6.5  # assumed
    verify: exact
  wear:
    model: cycles
  speed:
    model: none
  program_noise:
    model: normal
    sigma_v: 0.12386  # fitted; 95%: 0.116 to 0.132
    doubling_cycles: never
    wear_exponent: 1  # assumed
  retention:
    model: drift
    t0: 1 min  # assumed
    time_exponent: 0.038611  # fitted; 95%: -0.0276 to 0.105
    drift: 5.7832e-05  # fitted, but the data cannot fix it; 95%: 3.47e-06 to 0.000963
    neutral_v: 3.6  # assumed
    at_v: [2, 3.1]  # assumed
    spread_v: [0.014528, 0.005244]  # fitted, but the data fix only 1 of these
    doubling_cycles: 120.9  # fitted, but the data cannot fix it; 95%: 18 to 814
    wear_exponent: 0.92151  # fitted; 95%: 0.731 to 1.16
    cell_sigma: 0  # assumed
    word_line_sigma: 0  # assumed
  read_disturb:
    model: tunnelling
    rate_v: 1.8526e-08  # fitted, but the data cannot fix it; 95%: 1.31e-09 to 2.61e-07
    reference_v: 2.2  # assumed
    falloff_v: 0.1  # assumed, so that ranks gain or break even under reads, as the source reports
    cell_sigma: 2.1252  # fitted; 95%: 1.5 to 3
    drawn: at_each_erase
    doubling_cycles: 289.45  # fitted, but the data cannot fix it; 95%: 21.2 to 3950
    wear_exponent: 0.98176  # fitted, but the data cannot fix it; 95%: 0.432 to 2.23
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
    noise_v: 0  # assumed
    offset_sigma_v: 0  # assumed
  levels:
    verify_v: [3.1, 4.1, 5.1]  # assumed
    read_v: [2.65, 3.65, 4.65]  # assumed
    pages: reflected
  ladder:
    model: retry
    step_v: 0.0136  # fitted; 95%: 0.00803 to 0.023
    settings: 8  # borrowed from the source
    offset_v: 0  # assumed
  measured:
    least_cycles: 5
    most_cycles: 8000
    least_age: 1 h
    most_age: 4 y
    coldest_c: 25
    hottest_c: 25
    most_reads: 50000
fit:
  free:
    - device.program_noise.sigma_v
    - device.erase.sigma_v
    - device.retention.spread_v
    - device.retention.time_exponent
    - device.retention.drift
    - device.retention.doubling_cycles
    - device.retention.wear_exponent
    - device.read_disturb.rate_v
    - device.read_disturb.cell_sigma
    - device.read_disturb.doubling_cycles
    - device.read_disturb.wear_exponent
    - device.ladder.step_v
