# The same study's ALPHA setting: both flickers lie in the alpha band.
version: 1
extends: high-density
paradigm:
  flicker_hz: [9.45, 10.63]  # exact at 85 Hz
decoder:
  segment_s: 3.39
  features: ssvep  # the paper uses alpha power only where the flicker is outside that band
