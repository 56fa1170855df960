"""The decoders, and the model file."""
