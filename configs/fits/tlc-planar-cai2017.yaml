# The start of the fit that makes this preset. The table holds means and spreads, which do not fix
# the tails, and so not the error rates.
name: Planar TLC, as measured by Cai, Ghose, Haratsch, Luo and Mutlu (Proc. IEEE 2017)
device:
  preset: ideal
  arrhenius:
    activation_ev: 1.1  # borrowed from JESD218B; the table has one temperature
  erase: {mean_v: 1.3, sigma_v: 0.38}
  program: {step_v: 0.1, max_v: 6.5}
  program_noise: {model: normal, sigma_v: 0.06}
  retention:
    model: drift
    t0: 1 min
    time_exponent: 0.1
    drift: 0.001
    neutral_v: 4
    at_v: [2.6, 4.1, 5.6]
    spread_v: [0.01, 0.01, 0.01]
    doubling_cycles: 3000
  levels:
    verify_v: [2.55, 3.05, 3.55, 4.1, 4.6, 5.15, 5.65]
  ladder: {model: even, step_v: 0.1}
scheme: {kind: threshold}
workload: {kind: storage}
fit:
  volts_per_unit: 0.008  # Both are assumed: the table's unit is normalised.
  offset_v: 2.1
  free:
    - device.erase.mean_v
    - device.erase.sigma_v
    - device.levels.verify_v
    - device.program_noise.sigma_v
    - device.retention.spread_v
    - device.retention.time_exponent
    - device.retention.drift
    - device.retention.neutral_v
    - device.retention.doubling_cycles
