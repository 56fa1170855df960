"""Hilbert envelopes in narrow bands, of one fixed span of EEG."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from scipy import fft, signal

WORKING_RATE_HZ = 512
LOW_PASS_HZ = 200
ORDER = 4
PADDING_S = 1.0  # silence after the span, in which the filters ring out before the FFT wraps round


class BandEnvelopes:
    """Downsamples to 512 Hz, filters each band both ways, and takes the analytic amplitude."""

    def __init__(
        self, count: int, rate_hz: float, centres_hz: Sequence[float], width_hz: float
    ) -> None:
        """For spans of `count` samples. Slower EEG keeps its rate."""
        self._ratio = min(Fraction(1), Fraction(WORKING_RATE_HZ / rate_hz).limit_denominator(128))
        self.rate_hz = float(rate_hz * self._ratio)
        if self._ratio < 1:
            up, down = self._ratio.as_integer_ratio()
            self._low_pass = signal.firwin(20 * down + 1, LOW_PASS_HZ, fs=rate_hz * up)
        self._size = fft.next_fast_len(round((count / rate_hz + PADDING_S) * self.rate_hz))
        hz = fft.rfftfreq(self._size, 1 / self.rate_hz)

        def gain(centre_hz: float) -> np.ndarray:
            edges = (centre_hz - width_hz / 2, centre_hz + width_hz / 2)
            sections = signal.butter(ORDER, edges, "bandpass", fs=self.rate_hz, output="sos")
            return np.abs(signal.sosfreqz(sections, hz, fs=self.rate_hz)[1]) ** 2

        # Doubling the positive frequencies and dropping the others is the Hilbert transform.
        self._gains = 2 * np.array([gain(centre_hz) for centre_hz in centres_hz], np.float32)

    def of(self, span: np.ndarray) -> np.ndarray:
        """From (samples, channels) to (bands, channels, samples at `self.rate_hz`), same unit."""
        level = signal.detrend(span.T)
        if self._ratio < 1:
            up, down = self._ratio.as_integer_ratio()
            level = signal.resample_poly(level, up, down, axis=1, window=self._low_pass)
        spectrum = fft.rfft(level.astype(np.float32), self._size)
        analytic = fft.ifft(self._gains[:, None] * spectrum, self._size)
        return np.abs(analytic[..., : level.shape[1]])
