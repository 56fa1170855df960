"""Saturation means stuck at a rail, not large: some amplifiers idle at 180,000 µV."""

import numpy as np

from bci_app.dsp.runs import first_run


def stuck_samples(rate_hz: float) -> int:
    """So many equal values in a row do not happen in live EEG, even coarsely digitised."""
    return max(8, round(0.05 * rate_hz))


def saturated(block: np.ndarray, rate_hz: float, rail_uv: float | None = None) -> np.ndarray:
    """For each column of (samples, channels), whether it sticks or touches the rail."""
    least = stuck_samples(rate_hz)
    found = np.zeros(block.shape[1], bool)
    probes = block[:: least // 2]  # any such run holds two neighbouring probes
    for column in set((probes[1:] == probes[:-1]).nonzero()[1].tolist()):
        unchanged = block[1:, column] == block[:-1, column]
        found[column] = first_run(unchanged, least - 1) is not None
    if rail_uv is not None:
        found |= (np.abs(block) >= 0.999 * rail_uv).any(axis=0)
    return found
