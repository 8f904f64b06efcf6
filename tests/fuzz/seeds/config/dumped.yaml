%YAML 1.1
---
controller: !!map {repair: yes, scrub_margin_v: null}
name: 'A title that is long: it goes on
  to a second line'
scheme:
  floor_v: .na
  kind: !!str "lrm"
  'n': !!int "16"
sweep:
  scheme.margin_v: !!seq [1.0e-01, !!float "0.2"]
  workload.read_every: [~, 1 hr]
workload: {kind: counter, trace: null}
...
