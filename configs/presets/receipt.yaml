# Wyble, Craston and Bowman (2006), "Electrophysiological feedback in adaptive human computer
# interfaces".
version: 1
paradigm:
  name: receipt
  trials: 60  # messages, each shown until it is acknowledged
  max_showings: 3
  calibration_trials: 400
  blocks: [rsvp, rsvp, rsvp, skeletal]
  attend_s: 0.9
decoder:
  name: receipt
