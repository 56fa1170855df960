# The eye calibrations of both papers by Kelly et al. (2005).
version: 1
paradigm:
  name: eog
  calibration_trials: 40  # ten at each angle
  angles_deg: [0.9, 1.4, 2.9, 5.2]  # the high-density paper: 0.5, 2.9, 5, 7.1
  attend_s: 6
  rest_s: 2
