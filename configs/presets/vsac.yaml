# Kelly et al. (2005), "Visual spatial attention control in an independent brain-computer interface".
version: 1
paradigm:
  name: vsac
  trials: 40
  calibration_trials: 20
  attend_s: 12
  flicker_hz: [10, 12]  # at 60 Hz: 1 frame on and 5 off, 1 on and 4 off
decoder:
  name: vsac
  channels: [O1, O2]
  reference: [Fz]
