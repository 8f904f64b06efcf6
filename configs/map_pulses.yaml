# With which pulses do ranks count further than a tally? At each point, each side is tuned for the
# most increments per erase at a misread rate of at most 1e-3. The report draws the map.
name: Counters tuned for each pulse size and spread
seed: 1
trials: 100
device: {pe_cycles: 3000}
controller: {rereads: 2, repair: true}
workload: {kind: counter, increments: 4000, interval: 1 h, start: random}
tune:
  maximise: increments_per_erase
  subject_to: {misread_rate: {at_most: 1e-3}}
  search_trials: 24
  search_settings: 40
sweep:
  together:
    device.preset: [mlc-pan2011, tlc-3d-li2021]
    device.program.verify: [noisy, exact]  # The chip's program noise stands for that of its verifies.
    device.read.noise_v: [0.01, 0]
  cases:
    ripple code:
      scheme: &ripple {kind: lrm, code: ripple, n: 256}
      device.ladder: {model: none}
      tune.keys: &margin
        scheme.margin_v: {from: 0.04, to: 0.6}
        scheme.floor_v: [none, 2.2, 2.6]
    ripple code, ladder:
      scheme: *ripple
      device.ladder: {model: even, step_v: 0.1}
      tune.keys: *margin
    tally:
      scheme: {kind: tally, n: 256, base_cells: 20}
      device.ladder: {model: none}
      tune.keys:
        scheme.levels: {from: 2, to: 16}
        scheme.placed_for.age: [none, 1 d]
  device.program.step_v: [0.05, 0.1, 0.2, 0.4]
  device.program.step_sigma_v: [0, 0.05, 0.1, 0.2]
