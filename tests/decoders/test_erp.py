import math

import numpy as np
import pytest
from scipy import linalg, signal

from bci_app.analysis.detection import auc
from bci_app.decoders import erp
from bci_app.decoders.xdawn import fit_tangent, riemann_mean, tangent_vectors


def oddball(rng, count=300, channels=4, size=0.6):
    """Epochs with noise that is correlated in space and time, and a bump in every third."""
    is_target = np.arange(count) % 3 == 0
    noise = signal.lfilter([1], [1, -0.7], rng.standard_normal((count, 25, channels)), axis=1)
    mixing = np.eye(channels) + 0.5
    bump = size * np.outer(signal.windows.gaussian(25, 2), np.linspace(-3, 3, channels))
    return noise @ mixing + is_target[:, None, None] * bump, is_target


@pytest.mark.parametrize("rate_hz", [128, 250, 512.5])
def test_binning_is_a_causal_band_pass_and_bin_means_and_ignores_offset_and_drift(rate_hz):
    before, edges = math.ceil(erp.BEFORE_S * rate_hz), erp.bin_edges(rate_hz)
    eeg = signal.detrend(np.random.default_rng(0).standard_normal(before + edges[-1]))
    sos = signal.butter(2, (0.5, 15), "bandpass", fs=rate_hz, output="sos")
    filtered = signal.sosfilt(sos, eeg)[before:]
    expected = [part.mean() for part in np.split(filtered, edges[1:-1])]
    drifting = eeg + 180_000 + np.linspace(0, 500, len(eeg))
    assert erp.binning(rate_hz) @ drifting == pytest.approx(expected, abs=1e-8)


def test_block_toeplitz_averages_and_tapers_each_lag():
    bins, channels = 5, 3
    covariance = np.cov(np.random.default_rng(0).standard_normal((bins * channels, 40)))

    def block(matrix, row, column):
        return matrix[row * channels :, column * channels :][:channels, :channels]

    result = erp.block_toeplitz(covariance, bins)
    for row, column in np.ndindex(bins, bins):
        lag = column - row
        same = [block(covariance, i, i + lag) for i in range(bins) if 0 <= i + lag < bins]
        expected = np.mean(same, axis=0) * (1 - abs(lag) / bins)
        assert block(result, row, column) == pytest.approx(expected)
    assert np.linalg.eigvalsh(result).min() > 0


def test_whitening_drops_the_direction_that_an_average_reference_removes():
    epochs, _ = oddball(np.random.default_rng(0))
    epochs -= epochs.mean(axis=2, keepdims=True)
    white = (epochs @ erp.whitener(epochs)).reshape(-1, 3)
    assert white.T @ white / len(white) == pytest.approx(np.eye(3), abs=1e-9)


def test_levelling_whitens_by_the_mean_of_the_epochs_own_and_the_usual_covariance():
    epoch = np.random.default_rng(0).standard_normal((25, 4)) * [1, 1, 1, 30]
    blend = (epoch.T @ epoch / 25 + np.eye(4)) / 2
    assert erp.level_noise(epoch) == pytest.approx(epoch @ linalg.inv(linalg.sqrtm(blend)))


def test_both_classifiers_find_a_bump_in_new_epochs():
    rng = np.random.default_rng(0)
    training, (epochs, is_target) = oddball(rng), oddball(rng)
    lda = erp.lda_scores(epochs, *erp.fit_lda(*training))
    for scores in (lda, fit_tangent(*training).scores(epochs)):
        assert auc(scores[is_target], scores[~is_target]) > 0.85


def test_held_out_scores_come_in_order_from_fits_that_never_saw_the_trial():
    is_target = np.random.default_rng(0).random(53) < 0.2

    def fit_and_score(train, test):
        assert not set(train) & set(test) and len(set(is_target[train])) == 2
        return test

    assert list(erp.held_out_scores(is_target, fit_and_score)) == list(range(53))


def test_the_riemannian_mean_and_distance_agree_with_their_closed_forms():
    rng = np.random.default_rng(0)
    a, b = (np.cov(rng.standard_normal((4, 12))) for _ in range(2))
    midpoint = a @ linalg.sqrtm(linalg.inv(a) @ b)
    assert riemann_mean(np.array([a, b])) == pytest.approx(midpoint, abs=0.01)
    vector = tangent_vectors(b[None], linalg.inv(linalg.sqrtm(a)))
    assert np.linalg.norm(vector) == pytest.approx(np.linalg.norm(np.log(linalg.eigvalsh(b, a))))
