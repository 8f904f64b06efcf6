# Charge-trap 3D TLC, as measured by Li, Ye, Kuo and Xue (HotStorage 2021)
# Written by lrmsim fit. Give it to a study as device.file.
device:
  arrhenius:
    activation_ev: 0.5901  # fitted; 95%: 0.532 to 0.654
    reference_c: 25  # assumed
  erase:
    mean_v: 1  # assumed; no source gives volts
    sigma_v: 0.35  # assumed; no source gives volts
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
    sigma_v: 0.06  # assumed; it sets the scale of the levels
    doubling_cycles: never
    wear_exponent: 1  # assumed
  retention:
    model: drift
    t0: 1 min  # assumed
    time_exponent: 0.15165  # fitted; 95%: 0.0779 to 0.225
    drift: 0.00084331  # fitted, but the data cannot fix it; 95%: 5.54e-05 to 0.0128
    neutral_v: 3.8  # assumed; optimal thresholds do not show it
    at_v: [2, 2.6, 3.15, 3.7, 4.25, 4.8, 5.35, 5.9]  # assumed
    spread_v: [0.033431, 0.0052679, 0.003893, 0.0045846, 0.0046943, 0.0065356, 0.011218, 0.013729]  # fitted, but the data fix only 7 of these
    doubling_cycles: 4157.6  # fitted; 95%: 2110 to 8210
    wear_exponent: 0.68003  # fitted; 95%: 0.508 to 0.911
    cell_sigma: 0  # assumed
    word_line_sigma: 0.11528  # fitted; 95%: 0.0713 to 0.186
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
    noise_v: 0  # assumed
    offset_sigma_v: 0  # assumed
  levels:
    verify_v: [2.6156, 3.0868, 3.5332, 3.9671, 4.4264, 4.8924, 5.4149]  # fitted
    read_v: optimal
    pages: 2-3-2
  ladder:
    model: even
    step_v: 0.1  # assumed
  measured:
    least_cycles: 1
    most_cycles: 5000
    least_age: 1 d
    most_age: 366 d
    coldest_c: 25
    hottest_c: 120
    most_reads: 0
fit:
  free:
    - device.levels.verify_v
    - device.retention.spread_v
    - device.retention.time_exponent
    - device.retention.drift
    - device.retention.doubling_cycles
    - device.retention.wear_exponent
    - device.retention.word_line_sigma
    - device.arrhenius.activation_ev
