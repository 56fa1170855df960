"""Puts a slower or separate stream onto the EEG's samples."""

import numpy as np

STALE_S = 0.25


def hold_latest(stamps: np.ndarray, values: np.ndarray, times: np.ndarray) -> np.ndarray:
    """For each time the newest row of `values`, or NaN where there is no recent one."""
    if not len(stamps):
        return np.full((len(times), values.shape[1]), np.nan, np.float32)
    rows = np.searchsorted(np.maximum.accumulate(stamps), times + 1e-4) - 1
    held = values[rows].astype(np.float32)
    held[(rows < 0) | (times - stamps[rows] > STALE_S)] = np.nan
    return held
