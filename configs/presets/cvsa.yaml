# Tonin et al. (2013), "An online EEG BCI based on covert visuospatial attention in absence of
# exogenous stimulation".
version: 1
paradigm:
  name: cvsa
  trials: 30
  calibration_trials: 160  # four runs of 40, with breaks
  attend_s: 3
decoder:
  name: cvsa
