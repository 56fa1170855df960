"""An EEG brain-computer interface for covert attention."""
