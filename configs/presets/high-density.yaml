# Kelly et al. (2005), "Visual spatial attention tracking using high-density SSVEP data for
# independent brain-computer communication": the NONALPHA setting.
version: 1
paradigm:
  name: high-density
  trials: 20
  calibration_trials: 100  # five runs of 20, with breaks
  attend_s: 8
  flicker_hz: [14.17, 17.01]  # exact at 85 Hz; a 60 Hz screen shows 15 and 20
  on_s: 0.0118  # one frame at 85 Hz
  size_deg: [4.2, 4.2]
  baseline_s: 0
  warning_s: 0.5
decoder:
  name: high-density
