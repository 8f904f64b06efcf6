# The start of the fit that makes this preset. It owes nothing to the measurements but its scale, so
# rows that are held out of a fit from here are a fair test.
name: Charge-trap 3D TLC, as measured by Li, Ye, Kuo and Xue (HotStorage 2021)
device:
  preset: ideal
  arrhenius:
    activation_ev: 0.8
  erase: {mean_v: 1, sigma_v: 0.35}  # assumed; no source gives volts
  program: {step_v: 0.1, max_v: 6.5}
  program_noise:
    model: normal
    sigma_v: 0.06  # assumed; it sets the scale of the levels
  retention:
    model: drift
    t0: 1 min
    time_exponent: 0.1
    drift: 0.001
    neutral_v: 3.8  # assumed; optimal thresholds do not show it
    at_v: [2, 2.6, 3.15, 3.7, 4.25, 4.8, 5.35, 5.9]
    spread_v: [0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01]
    doubling_cycles: 3000
    word_line_sigma: 0.1
  levels:
    verify_v: [2.55, 3.1, 3.65, 4.2, 4.75, 5.3, 5.85]
    pages: 2-3-2
  ladder: {model: even, step_v: 0.1}
scheme: {kind: threshold}
workload: {kind: storage}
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
