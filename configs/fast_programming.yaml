# Pushing to the top cannot overshoot, so do ranks count faster? Under a budget of pulses for each
# increment, each side picks its own pulses, coarse and fine, and its spacing. It is tuned for the
# most increments per erase at a misread rate of at most 1e-3.
name: Counters tuned under a budget of pulses
seed: 1
trials: 100
device:
  pe_cycles: 3000
  program: {verify: noisy}
  speed: {model: lognormal, word_line_sigma: 0}
  read: {noise_v: 0.01}
controller: {rereads: 2, repair: true}
workload: {kind: counter, increments: 4000, interval: 1 h, start: random}
tune:
  maximise: increments_per_erase
  subject_to: {misread_rate: {at_most: 1e-3}}
  search_trials: 24
  search_settings: 800  # Four keys with a narrow optimum need more than the default.
sweep:
  cases:
    ripple code:
      scheme: {kind: lrm, code: ripple, n: 256}
      tune.keys:
        <<: &pulses
          device.program.step_v: {from: 0.03, to: 1}
          device.program.coarse_step_v: {from: 0.1, to: 2}
          device.program.coarse_until_v: {from: 0.05, to: 2}
        scheme.margin_v: {from: 0.04, to: 0.4}
    tally:
      scheme: {kind: tally, n: 256, base_cells: 20, placed_for: {age: 1 d}}
      tune.keys:
        <<: *pulses
        scheme.levels: {from: 2, to: 12}
  tune.subject_to.pulse_rounds_per_increment.at_most: [1.5, 2, 3]
  device.speed.cell_sigma: [0.05, 0.3]
