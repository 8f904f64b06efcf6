# The start of the fit that makes this preset. The source gives only the sum of all errors, so the
# levels and the thresholds are assumed, and all programmed states age alike.
name: 20 nm MLC, as measured by Li, Ma, En Gad, Kim, Jiang and Bruck (NVMW 2015)
device:
  preset: ideal
  arrhenius:
    activation_ev: 1.1  # borrowed from JESD218B; the source has one temperature
  erase:
    mean_v: 1  # assumed; no source gives volts
    sigma_v: 0.47
  program: {step_v: 0.1, max_v: 6.5}
  program_noise: {model: normal, sigma_v: 0.1}
  retention:
    model: drift
    t0: 1 min
    time_exponent: 0.1
    drift: 0.0002
    neutral_v: 3.6
    at_v: [2, 3.1]
    spread_v: [0.01, 0.005]
    doubling_cycles: 1000
  read_disturb:
    model: tunnelling
    rate_v: 1e-7
    reference_v: 2.2
    falloff_v: 0.1  # assumed, so that ranks gain or break even under reads, as the source reports
    cell_sigma: 2.4
    drawn: at_each_erase
    doubling_cycles: 1000
    wear_exponent: 2
  levels:
    verify_v: [3.1, 4.1, 5.1]
    read_v: [2.65, 3.65, 4.65]
  ladder:
    model: retry
    settings: 8  # borrowed from the source
    step_v: 0.05
scheme: {kind: threshold}
workload: {kind: storage}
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
