"""The sample clock: a robust line from sample number to time, broken at real gaps.

Stamps come late, never early, so the line follows the least late stamp of each half second.
A stamp on the line proves that nothing was lost before it. Later ones are held back until
either a stamp returns to the line (a stall that caught up) or it is clear that none will (a gap).
"""

from collections import deque
from typing import NamedTuple

import numpy as np

BLOCK_S = 0.5
LEVEL_BLOCKS = 20  # the line's height follows this many blocks,
RATE_BLOCKS = 600  # and its slope this many
SETTLE_S = 2.0  # at first a backlog may still be draining
CONFIRM_S = 0.75  # off the line for this long is a gap,
LONGEST_STALL_S = 5.0  # unless it is still catching up
STEP_BACK_S = 0.25  # this far below the line, the source's clock has jumped
WRONG_RATE_SHARE = 0.05  # beyond this the stated rate is not even good for array sizes


class Gap(NamedTuple):
    sample: int  # the first sample after it
    seconds: float  # negative where the source's clock stepped back


class SampleClock:
    def __init__(self, stated_hz: float, seen_stamps: np.ndarray) -> None:
        """`seen_stamps` show the stream's rate and jitter: a few seconds live, all of a file."""
        self.stated_hz = stated_hz
        self.count = 0  # samples that have been given a time
        self.gaps: list[Gap] = []
        rough_s = _rough_period_s(seen_stamps, stated_hz)
        self._block = max(2, round(BLOCK_S / rough_s))
        numbers, floors, spreads = _block_floors(seen_stamps, self._block, rough_s)
        self._seen_blocks = len(numbers)
        self._period_s = 1 / stated_hz if stated_hz else rough_s
        self._tolerance_s = max(0.6 * rough_s, 0.002)
        self._fit_rate(numbers, floors, spreads)
        self._zero_s: float | None = None  # the line's time for sample 0, had nothing been lost
        self._lost_s = 0.0
        self._held = np.empty(0)
        self._unblocked: list[np.ndarray] = []
        self._blocked = 0
        self._floors: deque[tuple[float, float, float]] = deque(maxlen=RATE_BLOCKS)

    @property
    def rate_hz(self) -> float:
        """The stated rate, until the stamps show beyond doubt that it is another."""
        return 1 / self._period_s if self._period_s * self.stated_hz != 1 else self.stated_hz

    @property
    def nominal_hz(self) -> float:
        """The rate that the stream goes by: the stated one, unless that is plainly wrong."""
        plausible = abs(self.stated_hz / self.rate_hz - 1) < WRONG_RATE_SHARE
        return self.stated_hz if plausible else float(max(1, round(self.rate_hz)))

    def push(self, stamps: np.ndarray, final: bool = False) -> np.ndarray:
        """The times of as many more samples as are now certain. `final` holds none back."""
        self._held = np.concatenate((self._held, stamps)) if len(self._held) else stamps
        times = []
        while len(self._held):
            line = np.arange(self.count, self.count + len(self._held)) * self._period_s
            lateness = self._held - line
            if self._zero_s is None or self.count * self._period_s < SETTLE_S:
                lowest = float(lateness.min()) - self._lost_s
                self._zero_s = lowest if self._zero_s is None else min(self._zero_s, lowest)
            level_s = self._zero_s + self._lost_s
            lateness -= level_s
            if certain := self._certain(lateness):
                times.append(line[:certain] + level_s)
                self._accept(certain)
            elif (jump_s := self._jump_s(lateness, final)) is not None:
                self.gaps.append(Gap(self.count, jump_s))
                self._lost_s += jump_s
                # One sample is always taken, so that no stamps can make this loop for ever.
                times.append(line[:1] + level_s + jump_s)
                self._accept(1)
            else:
                break
        return times[0] if len(times) == 1 else np.concatenate([np.empty(0), *times])

    def position(self, time: float) -> float:
        """The fractional sample number at a recent time. In a gap: the first sample after it."""
        level_s, end = (self._zero_s or 0.0) + self._lost_s, np.inf
        for gap in reversed(self.gaps):
            if (time - level_s) / self._period_s >= gap.sample:
                break
            level_s, end = level_s - gap.seconds, gap.sample
        return float(min((time - level_s) / self._period_s, end))

    def _certain(self, lateness: np.ndarray) -> int:
        far_early = -max(STEP_BACK_S, 2 * self._tolerance_s)
        if lateness[lateness.argmin()] < far_early:  # quicker than min(), for every chunk
            return int(np.argmax(lateness < far_early))
        if lateness[-1] <= self._tolerance_s:
            return len(lateness)
        on_line = np.flatnonzero(lateness <= self._tolerance_s)
        return int(on_line[-1]) + 1 if len(on_line) else 0

    def _jump_s(self, lateness: np.ndarray, final: bool) -> float | None:
        """How far the line has moved before the held samples; None while that is in doubt."""
        if lateness[0] < 0:
            return float(lateness[: self._block].min())
        waited_s = self._held[-1] - self._held[0]
        held_s = len(lateness) * self._period_s
        if not (final or max(waited_s, held_s / 2) > LONGEST_STALL_S):
            half = max(1, len(lateness) // 2)
            catching_up = lateness[-half:].min() < lateness[:half].min() - self._tolerance_s
            if waited_s < CONFIRM_S or catching_up:
                return None
        return float(lateness.min())

    def _accept(self, count: int) -> None:
        self._unblocked.append(self._held[:count] - self._lost_s)
        self._held = self._held[count:]
        self.count += count
        if self.count - self._blocked >= self._block:
            self._follow_floors()

    def _follow_floors(self) -> None:
        stamps = np.concatenate(self._unblocked)
        numbers, floors, spreads = _block_floors(stamps, self._block, self._period_s)
        self._floors.extend(zip(numbers + self._blocked, floors, spreads, strict=True))
        used = len(numbers) * self._block
        self._unblocked, self._blocked = [stamps[used:]], self._blocked + used
        blocks = self._blocked // self._block
        if blocks % 10 == 0 and blocks > self._seen_blocks:
            self._fit_rate(*np.array(self._floors).T)
        recent = [self._floors[-i] for i in range(1, min(LEVEL_BLOCKS, len(self._floors)) + 1)]
        levels = sorted(floor - number * self._period_s for number, floor, _ in recent)
        self._zero_s = float(levels[(len(levels) - 1) // 2])

    def _fit_rate(self, numbers: np.ndarray, floors: np.ndarray, spreads: np.ndarray) -> None:
        if len(numbers) < 3:
            return
        period_s = float(np.median(np.diff(floors) / np.diff(numbers)))
        steps = np.diff(floors) - np.diff(numbers) * period_s
        jitter_s = float(np.median(np.abs(steps)))
        steps[np.abs(steps) > 9 * jitter_s + 1e-6] = 0  # gaps say nothing about the rate
        period_s += float(np.polyfit(numbers - numbers[0], np.r_[0, np.cumsum(steps)], 1)[0])
        if not period_s > 0:
            return
        spread_s = float(np.median(spreads))
        self._tolerance_s = (
            max(0.6 * period_s, 0.002) + min(10 * spread_s, max(0.015, spread_s / 2)) + 4 * jitter_s
        )
        stated_s = 1 / self.stated_hz if self.stated_hz else np.inf
        drift_s = abs(period_s - stated_s) * (numbers[-1] - numbers[0])
        self._period_s = period_s if drift_s > self._tolerance_s / 2 else stated_s


def time_all(stated_hz: float, stamps: np.ndarray) -> tuple[SampleClock, np.ndarray]:
    """The clock and every sample's time, for a whole file."""
    clock = SampleClock(stated_hz, stamps)
    step = max(2, round(BLOCK_S * clock.rate_hz))
    times = [clock.push(stamps[start : start + step]) for start in range(0, len(stamps), step)]
    return clock, np.concatenate([*times, clock.push(stamps[:0], final=True)])


def _rough_period_s(stamps: np.ndarray, stated_hz: float) -> float:
    lag = min(len(stamps) // 3, max(100, round(stated_hz)))
    period_s = float(np.median(stamps[lag:] - stamps[:-lag])) / lag if lag else 0.0
    return period_s if period_s > 1e-6 else 1 / (stated_hz or 1.0)


def _block_floors(
    stamps: np.ndarray, block: int, period_s: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each whole block: its least late sample, that sample's stamp, the range of lateness."""
    count = len(stamps) // block
    lateness = stamps[: count * block].reshape(count, block) - np.arange(block) * period_s
    numbers = lateness.argmin(axis=1) + np.arange(count) * block
    return numbers.astype(float), stamps[numbers], np.ptp(lateness, axis=1)
