"""The signal as the console draws it."""

import numpy as np
from scipy import signal

SHOWN_HZ = 250.0  # faster EEG is averaged down: a screen has no more pixels
BAND_HZ = (0.5, 40.0)
SEGMENT_S = 2.0


def thinned(values: np.ndarray, rate_hz: float) -> tuple[np.ndarray, float]:
    """(samples, channels) at a rate near SHOWN_HZ, from zero on and with holes filled."""
    step = max(1, int(rate_hz // SHOWN_HZ))
    values = values[len(values) % step :].astype(np.float64)
    means = values.reshape(-1, step, values.shape[1]).mean(axis=1)
    whole = np.isfinite(means)
    first = np.nan_to_num(
        means[whole.argmax(axis=0), np.arange(means.shape[1])], posinf=0, neginf=0
    )
    return np.where(whole, means, first) - first, rate_hz / step


def band_passed(values: np.ndarray, rate_hz: float) -> np.ndarray:
    high = signal.butter(1, BAND_HZ[0], "highpass", fs=rate_hz, output="sos")
    low = signal.butter(4, min(BAND_HZ[1], 0.4 * rate_hz), fs=rate_hz, output="sos")
    return signal.sosfilt(np.vstack((high, low)), values, axis=0)


def spectrum(values: np.ndarray, rate_hz: float) -> tuple[np.ndarray, np.ndarray]:
    """Hertz, and the channels' mean power density in dB of 1 µV²/Hz."""
    size = min(len(values), round(SEGMENT_S * rate_hz))
    hz, density = signal.welch(values, rate_hz, nperseg=size, detrend="linear", axis=0)
    return hz, 10 * np.log10(density.mean(axis=1) + 1e-6)
