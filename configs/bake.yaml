# Does LRM stand a year without power better than a tally? Not if the tally's levels are placed with
# leakage in mind: wider apart towards the top, and each threshold close under the next level's
# lowest aged cells.
name: Counters after a year without power
seed: 1
trials: 400
device:
  preset: mlc-pan2011
  pe_cycles: 3000
  program: {step_v: 0.05, verify: noisy}
  read: {noise_v: 0.01}
workload: {kind: counter, increments: 5000, interval: 1 h, bake: {every: 500, duration: 1 y}}
sweep:
  cases:
    lrm shallow:
      scheme: {kind: lrm, n: 64, alphabet: shallow, margin_v: 0.3}
    tally, thresholds mid-gap:
      scheme: {kind: tally, n: 64, levels: 7}
    tally, placed for leakage:
      scheme:
        kind: tally
        n: 64
        levels: 7
        verify_v: [3.2, 3.76, 4.37, 5.03, 5.74, 6.5]
        read_v: [2.92, 3.44, 4.0, 4.61, 5.26, 5.94]
