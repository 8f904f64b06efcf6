# The start of the fit that makes this preset. Two conditions say nothing of wear or of the course of
# ageing, which are the TLC chip's.
name: Floating-gate 3D QLC, as measured by Li, Ye, Kuo and Xue (HotStorage 2021)
device:
  preset: tlc-3d-li2021
  pe_cycles: 1000  # The source does not state the wear.
  arrhenius:
    activation_ev: 0.8
  erase: {mean_v: 1, sigma_v: 0.25}  # assumed; no source gives volts
  program: {step_v: 0.04}
  program_noise:
    sigma_v: 0.03  # assumed; it sets the scale of the levels
  retention:
    drift: 0.0003
    at_v: [2.1, 2.6, 3.1, 3.7, 4.3, 4.8, 5.3, 5.8]
    spread_v: [0.003, 0.003, 0.003, 0.003, 0.003, 0.003, 0.003, 0.003]
  levels:
    verify_v: [2.6, 2.82, 3.04, 3.26, 3.48, 3.7, 3.92, 4.14, 4.36, 4.58, 4.8, 5.02, 5.24, 5.46, 5.68]
    pages: reflected
  ladder: {step_v: 0.05}
scheme: {kind: threshold}
workload: {kind: storage}
fit:
  free:
    - device.levels.verify_v
    - device.retention.spread_v
    - device.arrhenius.activation_ev
