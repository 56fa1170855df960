"""How trials are divided for cross-validation."""

import numpy as np


def stratified_folds(labels: np.ndarray, count: int) -> np.ndarray:
    """The fold of each trial: each class is cut, in order of time, into equal parts.

    Neighbouring trials share their noise, so a fold is a stretch of time and not a random draw.
    """
    folds = np.zeros(len(labels), int)
    for label in np.unique(labels):
        members = np.flatnonzero(labels == label)
        folds[members] = np.arange(len(members)) * count // len(members)
    return folds
