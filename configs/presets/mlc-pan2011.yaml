# The model of Pan, Dong and Zhang (FAST 2011), from a third party's transcription, except where marked.
# A key that another preset or a device file leaves out has the value that it has here.
device:
  arrhenius:
    activation_ev: 1.1  # JESD218B
    reference_c: 25  # assumed
  erase: {mean_v: 1.4, sigma_v: 0.35}
  program:
    step_v: 0.3
    step_sigma_v: 0
    max_v: 6.5  # assumed
    verify: exact
  wear: {model: cycles}
  retention: {model: detrapping, ks: 0.333, x0_v: 1.4, kd: 4e-4, km: 2e-6, t0: 1 h}
  coupling: {model: linear, next_word_line: 0.08, diagonal: 0.0048, same_word_line: 0}
  telegraph: {model: laplace, scale_v: 4e-4}
  read: {model: normal, noise_v: 0}
