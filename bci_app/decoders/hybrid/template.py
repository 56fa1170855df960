"""A flicker's response as a template, and the likelihood of its gain in one trial.

A template has a complex pattern over the channels for each harmonic. A trial shows it with some
gain and some delay. The delay is near zero where the flicker starts with the trial, and can be
anything in other software's recordings; either way it turns all harmonics together.
"""

import functools

import numpy as np

from bci_app.decoders.hybrid.lines import HARMONICS

GAINS = np.linspace(0.0, 3.0, 61)  # 1 is the template itself
PHASES = np.linspace(-np.pi, np.pi, 40, endpoint=False)
LOCKED_SPREAD_RAD = 0.25
_TURNS = np.exp(-1j * np.outer(HARMONICS, PHASES))
_ROUNDS = 8


def gain_likelihood(match: np.ndarray, information: np.ndarray, locked: bool) -> np.ndarray:
    """The likelihood of each of GAINS, up to a factor, shape (2, gains).

    `match` (2, harmonics) is the filtered response and `information` (2,) what a gain of 1 gives.
    """
    turns, prior = _phases(locked)
    fit = 2 * (match @ turns).real
    log = fit[:, None, :] * GAINS[:, None] - (information[:, None] * GAINS**2)[:, :, None]
    return np.exp(np.maximum(log - log.max(axis=(1, 2), keepdims=True), -60.0)) @ prior


def fit_template(means: np.ndarray, precisions: np.ndarray, locked: bool) -> np.ndarray:
    """One side's template (harmonics, channels) from the trials in which it was attended.

    `means` is (trials, harmonics, channels), and `precisions` holds their inverse covariances.
    """
    weighted = np.einsum("nhcd,nhd->nhc", precisions, means)
    covariance = np.linalg.pinv(precisions.sum(axis=0), hermitian=True)

    def aligned(turns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        total = np.einsum("nh,nhc->hc", turns, weighted)
        template = np.einsum("hcd,hd->hc", covariance, total)
        return template, np.einsum("hc,hc->h", template.conj(), total).real

    def refined(turns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Expectation and maximisation over the trials' phases."""
        for _ in range(_ROUNDS):
            match = np.einsum("hc,nhc->nh", aligned(turns)[0].conj(), weighted)
            log = 2 * (match @ _TURNS).real
            posterior = np.exp(log - log.max(axis=1, keepdims=True))
            turns = posterior @ _TURNS.T / posterior.sum(axis=1, keepdims=True)
        return aligned(turns)

    if locked:
        template, power = aligned(np.ones(means.shape[:2]))
    else:
        # In some people the second harmonic is the stronger, so start from each.
        starts = [_first_turns(weighted[:, h], covariance[h], h) for h in (0, 1)]
        template, power = max(map(refined, starts), key=lambda fit: fit[1].sum())
    # Noise alone gives a power of 1 for each channel, so shrink a harmonic that has little more.
    return template * np.clip(1 - means.shape[2] / np.maximum(power, 1e-9), 0.02, 1)[:, None]


def _first_turns(weighted: np.ndarray, covariance: np.ndarray, harmonic: int) -> np.ndarray:
    """The phases that best align one harmonic over the trials, shape (trials, harmonics)."""
    agreement = weighted.conj() @ covariance @ weighted.T
    turns = np.zeros((len(weighted), len(HARMONICS)), complex)
    turns[:, harmonic] = np.exp(1j * np.angle(np.linalg.eigh(agreement)[1][:, -1]))
    return turns


@functools.cache
def _phases(locked: bool) -> tuple[np.ndarray, np.ndarray]:
    """The phases that a trial can have, as turns of each harmonic, and their probabilities."""
    prior = np.exp(-0.5 * (PHASES / LOCKED_SPREAD_RAD) ** 2) if locked else np.ones(len(PHASES))
    kept = prior > 1e-4
    return _TURNS[:, kept], prior[kept] / prior.sum()
