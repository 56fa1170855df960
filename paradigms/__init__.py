"""The tasks that a person sees, one module each."""
