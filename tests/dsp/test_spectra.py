import numpy as np
import pytest

from bci_app.dsp.saturation import saturated
from bci_app.dsp.spectra import amplitudes, sine_basis, whole_cycle_s


@pytest.mark.parametrize(
    ("refresh_hz", "periods", "near_s", "frames"),
    [(60.2, (6, 5), 4.0, 240), (85.05, (9, 8), 3.39, 288), (85.05, (6, 5), 3.52, 300)],
)
def test_windows_are_those_of_the_papers(refresh_hz, periods, near_s, frames):
    flicker_hz = tuple(refresh_hz / period for period in periods)
    assert whole_cycle_s(flicker_hz, near_s, 12) * refresh_hz == pytest.approx(frames)


def test_a_window_never_outlasts_the_trial():
    assert whole_cycle_s((13, 17), 4.0, 2.5) == pytest.approx(2.0)


def test_amplitudes_agree_with_the_fft():
    window = np.random.default_rng(0).normal(size=(1200, 2))
    window += 5 * np.sin(2 * np.pi * 10 * np.arange(1200) / 300 + 1)[:, None]
    by_fft = np.abs(np.fft.rfft(window, axis=0))[[40, 48]] / 1200 / np.sqrt(2)
    found = amplitudes(sine_basis(1200, 300, (10, 12), 50), window)
    np.testing.assert_allclose(found, by_fft, atol=0.002)


def test_offset_drift_and_hum_change_nothing():
    seconds = np.arange(1000) / 249.3
    window = np.random.default_rng(0).normal(size=(1000, 1))
    dirt = 180_000 + 500 * seconds + 900 * np.sin(2 * np.pi * 60 * seconds + 2)
    basis = sine_basis(1000, 249.3, (10, 12), 60)
    np.testing.assert_allclose(amplitudes(basis, window + dirt[:, None]), amplitudes(basis, window))


def test_saturation_is_being_stuck_not_being_large():
    block = np.random.default_rng(0).normal(size=(500, 3)) * 10 + [180_000, 0, 0]
    block[203:216, 1] = 40.0
    block[203:210, 2] = 40.0
    assert saturated(block, 250).tolist() == [False, True, False]
    assert saturated(block, 250, rail_uv=180_000).tolist() == [True, True, False]
