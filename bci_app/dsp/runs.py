"""Runs of consecutive samples."""

import numpy as np


def first_run(inside: np.ndarray, least: int) -> int | None:
    """Where the first run of at least `least` True values begins."""
    if np.count_nonzero(inside) < least:
        return None
    totals = np.concatenate(([0], np.cumsum(inside)))
    starts = np.flatnonzero(totals[least:] - totals[:-least] == least)
    return int(starts[0]) if len(starts) else None
