# Planar TLC, as measured by Cai, Ghose, Haratsch, Luo and Mutlu (Proc. IEEE 2017)
# Written by lrmsim fit. Give it to a study as device.file.
device:
  arrhenius:
    activation_ev: 1.1  # borrowed from JESD218B; the table has one temperature
    reference_c: 25  # assumed
  erase:
    mean_v: 1.2195  # fitted; 95%: 1.15 to 1.29
    sigma_v: 0.39358  # fitted; 95%: 0.38222 to 0.40528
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
    sigma_v: 0.04581  # fitted; 95%: 0.0324 to 0.0647
    doubling_cycles: never
    wear_exponent: 1  # assumed
  retention:
    model: drift
    t0: 1 min  # assumed
    time_exponent: 0.068802  # fitted; 95%: -0.00499 to 0.143
    drift: 0.0029378  # fitted; 95%: 0.00104 to 0.00832
    neutral_v: 4.269  # fitted; 95%: 4.03 to 4.51
    at_v: [2.6, 4.1, 5.6]  # assumed
    spread_v: [0.0153, 0.014189, 0.014766]  # fitted
    doubling_cycles: 3484.5  # fitted; 95%: 1400 to 8690
    wear_exponent: 1  # assumed
    cell_sigma: 0  # assumed
    word_line_sigma: 0  # assumed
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
    verify_v: [2.4983, 3.0103, 3.5488, 4.0784, 4.6114, 5.169, 5.705]  # fitted
    read_v: optimal
    pages: reflected
  ladder:
    model: even
    step_v: 0.1  # assumed
  measured:
    least_cycles: 0
    most_cycles: 3000
    least_age: 1 d
    most_age: 1 y
    coldest_c: 25
    hottest_c: 25
    most_reads: 0
fit:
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
