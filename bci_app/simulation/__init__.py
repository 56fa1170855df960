"""The virtual participant."""
