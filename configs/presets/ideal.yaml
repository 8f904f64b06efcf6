# Cells that do exactly as they are told.
device:
  erase: {mean_v: 0, sigma_v: 0}
  program: {step_v: 0.001, max_v: 1000}
  retention: {model: none}
  coupling: {model: none}
  telegraph: {model: none}
