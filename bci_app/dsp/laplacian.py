"""The inverse-distance Laplacian."""

import numpy as np


def laplacian(positions_m: np.ndarray, radius_m: float) -> np.ndarray:
    """Row i is electrode i minus the mean of its neighbours, weighted by 1 / distance.

    `positions_m` is (electrodes, 3). An electrode with no neighbour is left as it is.
    """
    distance_m = np.linalg.norm(positions_m[:, None] - positions_m, axis=2)
    near = (distance_m > 0) & (distance_m < radius_m)
    weights = np.divide(1, distance_m, out=np.zeros_like(distance_m), where=near)
    totals = weights.sum(axis=1, keepdims=True)
    return np.eye(len(weights)) - weights / np.where(totals > 0, totals, 1)
