"""An evoked wave and its filter, from the few epochs that a short calibration has.

Epochs have the shape (epochs, bins, channels). `noise` is many of them, with a mean of zero.
"""

import numpy as np

from bci_app.decoders.erp import block_toeplitz

LOADING = 0.2  # of the covariances' diagonals


def evoked_wave(epochs: np.ndarray, noise: np.ndarray, keep_one: bool = False) -> np.ndarray:
    """The mean, reduced to those waves with one scalp map each that stand out from the noise."""
    if not len(epochs):
        return np.zeros(noise.shape[1:])
    time, space = _root(noise.transpose(0, 2, 1)), _root(noise)
    by_time, by_space = np.linalg.inv(time), np.linalg.inv(space).T
    waves, sizes, maps = np.linalg.svd(by_time @ epochs.mean(axis=0) @ by_space, False)
    # The largest singular value that noise alone would give (Marchenko and Pastur).
    edge = np.std(by_time @ noise @ by_space) * np.sqrt(noise.shape[1:]).sum() / len(epochs) ** 0.5
    kept = np.sqrt(np.maximum(sizes**2 - edge**2, 0.0))
    if keep_one:
        kept[0] = max(kept[0], sizes[0] / 2)
    return time @ (waves * kept) @ maps @ space.T


def toeplitz_weights(effect: np.ndarray, noise: np.ndarray) -> np.ndarray:
    """The LDA for a difference (bins, channels), with the noise taken as stationary."""
    flat = noise.reshape(len(noise), -1)
    covariance = block_toeplitz(flat.T @ flat / len(flat), len(effect))
    covariance += np.diag(LOADING * covariance.diagonal() + 1e-9)
    return np.linalg.solve(covariance, effect.ravel()).reshape(effect.shape)


def _root(noise: np.ndarray) -> np.ndarray:
    """A square root of the covariance along the last axis."""
    rows = noise.reshape(-1, noise.shape[2])
    values, vectors = np.linalg.eigh(rows.T @ rows / len(rows))
    return vectors * np.sqrt(values + LOADING * values.mean() + 1e-12)
