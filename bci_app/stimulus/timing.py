"""Measures the screen's refresh, and counts frames so that a dropped one shifts nothing."""

from collections.abc import Callable

import numpy as np

from bci_app.core.errors import Refusal

MEASURE_S = 1.0
LOWEST_HZ, HIGHEST_HZ = 45.0, 520.0
ON_TIME_SHARE = 0.9  # of flips must be within a tenth of a period of the usual interval
ADVICE = (
    "Turn vertical sync on and variable refresh (G-Sync, FreeSync) off, use the full screen, and "
    "close other programs. To test a set-up without a person, use --headless."
)


def measure_refresh(
    flip: Callable[[], float], expected_hz: float | None, sleep: Callable[[float], None]
) -> tuple[float, float]:
    """The refresh rate and its jitter in seconds. Refuses a screen that is not locked to it.

    `flip` shows a frame and returns its time.
    """
    _intervals(flip, MEASURE_S / 2, lambda count: None)  # a new window's first flips are uneven
    period_s = float(np.median(_intervals(flip, MEASURE_S / 2, lambda count: None)))
    if not LOWEST_HZ <= 1 / max(period_s, 1e-9) <= HIGHEST_HZ:
        raise Refusal(
            f"The screen shows {1 / max(period_s, 1e-9):.0f} frames a second, so it is not locked "
            f"to its refresh, or runs at half of it. {ADVICE}"
        )
    # Flips that are merely evenly slow follow a varying workload. Locked ones do not.
    intervals = _intervals(flip, 2 * MEASURE_S, lambda count: sleep(count % 3 * 0.15 * period_s))
    on_time = intervals[np.abs(intervals - period_s) < 0.1 * period_s]
    if len(on_time) < ON_TIME_SHARE * len(intervals):
        raise Refusal(
            f"The screen is not locked to a refresh rate: {len(intervals) - len(on_time)} of "
            f"{len(intervals)} flips were off the beat. {ADVICE}"
        )
    # A line through all the flips is more exact than their mean interval.
    frames = np.r_[0, np.cumsum(np.round(intervals / period_s))]
    refresh_hz = 1 / float(np.polyfit(frames, np.r_[0, np.cumsum(intervals)], 1)[0])
    if expected_hz and abs(refresh_hz / expected_hz - 1) > 0.02:
        raise Refusal(
            f"The screen runs at {refresh_hz:.1f} Hz, and the rig says {expected_hz:g} Hz. Check "
            "screen.index and the monitor's mode; with several monitors, give all the same rate."
        )
    return refresh_hz, float(on_time.std())


def _intervals(
    flip: Callable[[], float], seconds: float, work: Callable[[int], None]
) -> np.ndarray:
    times = [flip()]
    while len(times) < 3 or times[-1] - times[0] < seconds:
        work(len(times))
        times.append(flip())
    return np.diff(times)


class FrameCounter:
    def __init__(self, refresh_hz: float, locked: bool) -> None:
        self.period_s, self.locked = 1 / refresh_hz, locked
        self.frame = -1  # of the last flip
        self._origin: tuple[int, float] | None = None  # a frame and its time

    @property
    def next_due(self) -> float:
        """When the next frame should be shown, for a screen that does not set the pace."""
        frame, time = self._origin or (0, -np.inf)
        return time + (self.frame + 1 - frame) * self.period_s

    def flipped(self, time: float) -> int:
        """Count a flip, and return how many frames were dropped before it."""
        dropped = max(0, round((time - self.next_due) / self.period_s)) if self._origin else 0
        self.frame += 1 + dropped
        # Paced frames keep to their first flip, or each wake-up's lateness would add up.
        if self.locked or self._origin is None:
            self._origin = (self.frame, time)
        return dropped
