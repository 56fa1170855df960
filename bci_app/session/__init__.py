"""Runs: live, simulated and replayed."""
