"""xDAWN covariances in the tangent space (Rivet et al. 2009; Barachant et al. 2012)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bci_app.decoders.erp import whitener

FILTERS_PER_CLASS = 4
SHRINKAGE = 0.1  # an epoch has hardly more bins than its covariance has rows
MEAN_STEPS = 10


class TangentModel(NamedTuple):
    filters: np.ndarray  # (channels, sources)
    prototypes: np.ndarray  # each class's mean wave through its own filters: (bins, sources)
    centring: np.ndarray  # the inverse square root of the mean covariance
    weights: np.ndarray

    def scores(self, epochs: np.ndarray) -> np.ndarray:
        """For epochs of shape (trials, bins, channels); higher favours a target."""
        covariances = _covariances(epochs @ self.filters, self.prototypes)
        return tangent_vectors(covariances, self.centring) @ self.weights


def fit_tangent(epochs: np.ndarray, is_target: np.ndarray) -> TangentModel:
    from sklearn.linear_model import LogisticRegression

    white = whitener(epochs)
    means = [epochs[members].mean(axis=0) for members in (is_target, ~is_target)]
    # After whitening, the strongest directions of a mean wave have the best signal-to-noise ratio.
    filters = [white @ np.linalg.svd(mean @ white)[2][:FILTERS_PER_CLASS].T for mean in means]
    prototypes = np.hstack([mean @ own for mean, own in zip(means, filters, strict=True)])
    covariances = _covariances(epochs @ np.hstack(filters), prototypes)
    centring = _of_eigenvalues(riemann_mean(covariances), lambda x: x**-0.5)
    regression = LogisticRegression(max_iter=1000)
    regression.fit(tangent_vectors(covariances, centring), is_target)
    return TangentModel(np.hstack(filters), prototypes, centring, regression.coef_[0])


def riemann_mean(covariances: np.ndarray) -> np.ndarray:
    """The matrix from which the tangent vectors to all of (count, n, n) sum to nothing."""
    mean = covariances.mean(axis=0)
    for _ in range(MEAN_STEPS):
        root = _of_eigenvalues(mean, np.sqrt)
        centring = np.linalg.inv(root)
        step = _of_eigenvalues(centring @ covariances @ centring, np.log).mean(axis=0)
        mean = root @ _of_eigenvalues(step, np.exp) @ root
        if np.linalg.norm(step) < 1e-2:
            break
    return mean


def tangent_vectors(covariances: np.ndarray, centring: np.ndarray) -> np.ndarray:
    """Shape (count, n(n+1)/2). A vector's length is the Riemannian distance from the mean."""
    rows, columns = np.triu_indices(len(centring))
    logarithms = _of_eigenvalues(centring @ covariances @ centring, np.log)
    return logarithms[:, rows, columns] * np.where(rows == columns, 1, np.sqrt(2))


def _covariances(sources: np.ndarray, prototypes: np.ndarray) -> np.ndarray:
    """Of each epoch beside the prototypes, so that they hold its likeness to either class."""
    stacked = np.concatenate((np.broadcast_to(prototypes, sources.shape), sources), axis=2)
    stacked -= stacked.mean(axis=1, keepdims=True)
    covariances = stacked.mT @ stacked / stacked.shape[1]
    size = covariances.shape[-1]
    power = np.trace(covariances, axis1=1, axis2=2)[:, None, None] / size
    return (1 - SHRINKAGE) * covariances + SHRINKAGE * power * np.eye(size)


def _of_eigenvalues(
    matrices: np.ndarray, function: Callable[[np.ndarray], np.ndarray]
) -> np.ndarray:
    values, vectors = np.linalg.eigh(matrices)
    return vectors * function(values)[..., None, :] @ vectors.mT
