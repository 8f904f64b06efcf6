# Do ranks stand leakage better than a tally? A year without power moves all cells together by
# `drift`, and apart by `spread_v`. Each side is tuned for the most increments per erase, with at
# most 2% of the years and of the reads going wrong. The report draws the map.
name: Counters tuned for each drift and spread
seed: 1
trials: 200
device:
  pe_cycles: 3000
  program: {step_v: 0.05, verify: noisy}
  read: {noise_v: 0.01}
  # In a year, a cell loses 9.1 times `drift` of its height above 1.4 V, and spreads by 3 times
  # `spread_v`. These constants are assumed.
  retention: {model: drift, t0: 1 h, time_exponent: 0, neutral_v: 1.4, at_v: [0], doubling_cycles: never}
controller: {rereads: 2, repair: true}
workload: {kind: counter, increments: 3500, interval: 1 h, start: random, bake: {every: 797, duration: 1 y}}
tune:
  maximise: increments_per_erase
  subject_to: {bake_error_rate: {at_most: 0.02}, misread_rate: {at_most: 0.02}}
  search_trials: 96
  search_settings: 30
sweep:
  cases:
    ripple code:
      scheme: &ripple {kind: lrm, code: ripple, n: 256}
      tune.keys: &margin {scheme.margin_v: {from: 0.08, to: 0.8}}
    ripple code, ladder:
      scheme: *ripple
      device.ladder: {model: even, step_v: 0.1}
      tune.keys: *margin
    tally:
      scheme: {kind: tally, n: 256, base_cells: 20, placed_for: {age: 2 y}}
      tune.keys:
        scheme.levels: {from: 2, to: 16}
        scheme.reference_cells: [0, 4]
  device.retention.drift: [0.002, 0.01, 0.02]
  device.retention.spread_v: [[0.005], [0.015], [0.03]]
