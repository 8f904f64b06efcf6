# Floating-gate 3D QLC, as measured by Li, Ye, Kuo and Xue (HotStorage 2021)
# Written by lrmsim fit. Give it to a study as device.file.
device:
  arrhenius:
    activation_ev: 0.74547  # fitted; 95%: 0.705 to 0.789
    reference_c: 25  # assumed
  erase:
    mean_v: 1  # assumed; no source gives volts
    sigma_v: 0.25  # assumed; no source gives volts
  program:
    step_v: 0.04  # assumed
    step_sigma_v: 0  # assumed
    coarse_step_v: none
    coarse_until_v: none
    max_v: 6.6  # assumed; raised to clear the fitted levels
    verify: exact
  wear:
    model: cycles
  speed:
    model: none
  program_noise:
    model: normal
    sigma_v: 0.03  # assumed; it sets the scale of the levels
    doubling_cycles: never
    wear_exponent: 1  # assumed
  retention:
    model: drift
    t0: 1 min  # assumed
    time_exponent: 0.15165  # borrowed from tlc-3d-li2021
    drift: 0.0003  # assumed
    neutral_v: 3.8  # assumed; optimal thresholds do not show it
    at_v: [2.1, 2.6, 3.1, 3.7, 4.3, 4.8, 5.3, 5.8]  # assumed
    spread_v: [0.056606, 0.011378, 0.0027144, 0.0025764, 0.0025413, 0.0031831, 0.0045586, 0.0052377]  # fitted, but the data fix only 7 of these
    doubling_cycles: 4157.6  # borrowed from tlc-3d-li2021
    wear_exponent: 0.68003  # borrowed from tlc-3d-li2021
    cell_sigma: 0  # assumed
    word_line_sigma: 0.11528  # borrowed from tlc-3d-li2021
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
    verify_v: [3.0428, 3.2507, 3.466, 3.6708, 3.8903, 4.0958, 4.317, 4.5225, 4.7546, 4.9873, 5.2379, 5.4928, 5.7621, 6.028, 6.3053]  # fitted
    read_v: optimal
    pages: reflected
  ladder:
    model: even
    step_v: 0.05  # assumed
  measured:
    least_cycles: 1000
    most_cycles: 1000
    least_age: 1022 h
    most_age: 1 y
    coldest_c: 25
    hottest_c: 80
    most_reads: 0
fit:
  free:
    - device.levels.verify_v
    - device.retention.spread_v
    - device.arrhenius.activation_ev
