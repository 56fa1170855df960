"""What is known of the screen in a run."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ScreenInfo:
    refresh_hz: float
    shown: bool = False  # False when there was no window
    locked: bool = False  # to the vertical sync; otherwise frames followed the clock
    jitter_s: float = 0.0
