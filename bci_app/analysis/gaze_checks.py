"""The eye-tracker analyses of Tonin et al. (2013)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bci_app.analysis.statistics import Correlation, correlation
from bci_app.dsp.eye_movements import VISIT_S
from bci_app.dsp.runs import first_run

# The paper's regions are 14.6° wide, around targets 12° off centre. Nearer targets get smaller
# ones, so that the cross stays outside.
RADIUS_PER_ECCENTRICITY = 14.6 / 2 / 12


class GazeTrial(NamedTuple):
    cue: str
    gaze_deg: np.ndarray  # (samples, right and up); NaN in blinks
    decoded_correctly: bool | None  # None when the decoder gave nothing


@dataclass(frozen=True)
class GazeChecks:
    trials: int  # in which the tracker saw the eyes at least half of the time
    visited_either: int  # trials with a visit of 50 ms to the region around a target
    visited_cued: int
    gaze_accuracy: float  # of guessing the cue from the mean horizontal gaze
    phi: Correlation | None  # between gaze being right and the decoder being right


def visits(gaze_deg: np.ndarray, target_deg: tuple[float, float], rate_hz: float) -> bool:
    radius_deg = RADIUS_PER_ECCENTRICITY * math.hypot(*target_deg)
    inside = np.hypot(*(gaze_deg - target_deg).T) <= radius_deg
    return first_run(inside, max(1, round(VISIT_S * rate_hz))) is not None


def gaze_checks(
    trials: Sequence[GazeTrial], target_deg: tuple[float, float], rate_hz: float, seed: int
) -> GazeChecks | None:
    """`target_deg` is the right-hand target. None when no trial was tracked."""
    tracked = [t for t in trials if 2 * np.isfinite(t.gaze_deg[:, 0]).sum() > len(t.gaze_deg)]
    if not tracked:
        return None
    targets = {"left": (-target_deg[0], target_deg[1]), "right": target_deg}
    visited = [
        {side for side, target in targets.items() if visits(trial.gaze_deg, target, rate_hz)}
        for trial in tracked
    ]
    gaze_correct = [(np.nansum(t.gaze_deg[:, 0]) < 0) == (t.cue == "left") for t in tracked]
    return GazeChecks(
        len(tracked),
        sum(map(bool, visited)),
        sum(trial.cue in sides for trial, sides in zip(tracked, visited, strict=True)),
        float(np.mean(gaze_correct)),
        correlation(gaze_correct, np.array([t.decoded_correctly for t in tracked], float), seed),
    )
