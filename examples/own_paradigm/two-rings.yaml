version: 1
paradigm:
  name: two-rings
  calibration_trials: 30
  attend_s: 4
decoder:
  name: alpha-balance
