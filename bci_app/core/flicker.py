"""Flicker in whole frames, for whatever rate the screen has."""

import math
from dataclasses import dataclass
from itertools import product

from bci_app.core.errors import Refusal

LOW_HARMONICS = 3
FARTHEST_SHARE = 0.25  # a frequency further than this from the wanted one is another experiment


@dataclass(frozen=True)
class Flicker:
    period_frames: int
    on_frames: int
    hz: float

    def is_on(self, frame: int) -> bool:
        return frame % self.period_frames < self.on_frames


def choose_flickers(
    wanted_hz: tuple[float, float], on_s: float, refresh_hz: float
) -> tuple[Flicker, Flicker]:
    """The nearest pair of whole-frame periods that differ and share no low harmonic."""

    usual_hz = round(refresh_hz)  # so that a tie falls the same way at 59.94 and at 60.01 Hz

    def periods_near(hz: float) -> list[int]:
        exact = usual_hz / hz
        periods = range(max(2, math.floor(exact) - 1), math.ceil(exact) + 2)
        return [period for period in periods if abs(exact / period - 1) <= FARTHEST_SHARE]

    def distance(pair: tuple[int, ...]) -> float:
        return sum(
            math.log(usual_hz / period / hz) ** 2
            for period, hz in zip(pair, wanted_hz, strict=True)
        )

    def flicker(period: int) -> Flicker:
        on_frames = min(max(1, round(on_s * usual_hz)), period - 1)
        return Flicker(period, on_frames, refresh_hz / period)

    pairs = [
        (left, right)
        for left, right in product(*map(periods_near, wanted_hz))
        if max(left, right) // math.gcd(left, right) > LOW_HARMONICS
    ]
    if not pairs:
        raise Refusal(
            f"A {refresh_hz:.1f} Hz screen cannot show two flickers near {wanted_hz[0]:g} and "
            f"{wanted_hz[1]:g} Hz that can be told apart. Raise its refresh rate, or choose "
            "others with --set paradigm.flicker_hz=LEFT,RIGHT."
        )
    left, right = min(pairs, key=distance)
    return flicker(left), flicker(right)
