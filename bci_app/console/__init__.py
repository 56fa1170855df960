"""The operator's live window."""
