"""What a light sensor on the screen's corner says about delay and flicker."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

DARK_S = (-0.2, -0.1)  # around a flip: where the patch is surely dark,
LIGHT_S = (-0.1, 0.55)  # and where its light is looked for
LEAST_CONTRAST = 8.0  # a flash, in standard deviations of the dark
LEAST_FLASHES = 3
LEAST_SEEN_SHARE = 0.75
UNRELATED_S = 0.03  # edges that scatter by more than this do not come from the flips
FLICKER_BAND_HZ = (1.5, 45.0)
LEAST_PROMINENCE = 30.0  # a flicker's power, over the band's median
STEP_HZ = 0.005
SHORTEST_FLICKER_S = 2.0


@dataclass(frozen=True)
class LightDelay:
    delay_s: float  # from a flip's stamp to half the light: the value for amplifier.delay_s
    jitter_s: float  # its standard deviation; sampling alone adds up to 0.29 of a period
    seen: int
    flashes: int


def measure_delay(
    light: np.ndarray, times: np.ndarray, flips: Sequence[float]
) -> LightDelay | None:
    """None where the sensor does not see the patch. It may have either polarity.

    `light` and `times` have an entry a sample. At each of `flips` the patch lit up after dark.
    """
    times = np.maximum.accumulate(times)
    covered = [flip for flip in flips if times[0] <= flip + DARK_S[0] < times[-1] - 0.75]
    onsets = [_onset_s(light, times, flip) for flip in covered]
    delays_s = np.array([onset for onset in onsets if onset is not None])
    if len(delays_s) < max(LEAST_FLASHES, LEAST_SEEN_SHARE * len(covered)):
        return None
    near = delays_s[np.abs(delays_s - np.median(delays_s)) < UNRELATED_S]
    if len(near) < LEAST_SEEN_SHARE * len(delays_s):
        return None
    return LightDelay(float(near.mean()), float(delays_s.std(ddof=1)), len(delays_s), len(covered))


def _onset_s(light: np.ndarray, times: np.ndarray, flip: float) -> float | None:
    first, start, stop = np.searchsorted(times, flip + np.array([DARK_S[0], *LIGHT_S]))
    dark = light[first:start].astype(np.float64)
    if len(dark) < 4 or stop <= start or not np.isfinite(light[first:stop]).all():
        return None
    change = np.abs(light[start - 1 : stop] - dark.mean())
    half = change.max() / 2
    if change.max() <= LEAST_CONTRAST * dark.std() or change[0] >= half:
        return None
    after = int(np.argmax(change >= half))
    edge = slice(after - 1, after + 1)
    return float(np.interp(half, change[edge], times[start - 1 : stop][edge]) - flip)


def measure_flicker(stretches: Sequence[np.ndarray], rate_hz: float) -> tuple[float, float] | None:
    """The two frequencies in stretches of light, the lower first; None if there are not two.

    It is not told what to expect, so a screen at half its rate cannot pass on its harmonics.
    """
    usable = [
        stretch.astype(np.float64)
        for stretch in stretches
        if len(stretch) >= SHORTEST_FLICKER_S * rate_hz and np.isfinite(stretch).all()
    ]
    if not usable:
        return None
    size = max(round(rate_hz / STEP_HZ), *map(len, usable))
    hz = np.fft.rfftfreq(size, 1 / rate_hz)
    band = (hz >= FLICKER_BAND_HZ[0]) & (hz <= FLICKER_BAND_HZ[1])
    power = np.zeros(band.sum())
    for stretch in usable:
        tapered = (stretch - stretch.mean()) * np.hanning(len(stretch))
        power += np.abs(np.fft.rfft(tapered, size)[band]) ** 2
    hz, first = hz[band], int(power.argmax())
    lobe_hz = 2 * rate_hz / np.median([len(stretch) for stretch in usable])
    from_harmonic_hz = np.abs(hz - hz[first] * np.round(hz / hz[first]))
    second = int(np.where(from_harmonic_hz > lobe_hz, power, 0).argmax())
    # Both sides light the patch alike, so a far weaker line is only the first one's skirt.
    if power[second] <= max(LEAST_PROMINENCE * np.median(power), 0.05 * power[first]):
        return None
    low_hz, high_hz = sorted(hz[[first, second]].tolist())
    return low_hz, high_hz
