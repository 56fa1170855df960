"""The window and the sound."""
