# The V-SAC screen with all three signals and a promised error rate. Not from a paper.
version: 1
paradigm:
  name: hybrid
  trials: 40  # every fifth is a rest trial
  calibration_trials: 42  # a third each of left, right and rest: under 6 minutes
  attend_s: 10
  flicker_hz: [15, 20]  # above the alpha band; at 60 Hz, 4 and 3 frames
  on_s: 0.025
  baseline_s: 0
  warning_s: 0.5
  cue_s: 0.7
  feedback_s: 1
  rest_s: 1
decoder:
  name: hybrid
  error_rate: 0.05
