"""The three bit rates of Kelly et al. (2005), in bits a minute, of left and right trials."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci_app.analysis.scores import RIGHT_ANSWER, bit_rate, is_correct, scored
from bci_app.analysis.time_course import cued_traces
from bci_app.core.events import SIDES
from bci_app.core.outcome import NONE, Evidence, Outcome

GRID = 8  # limits tried, from nearly 0 to the largest evidence
MOST_TIME_OUTS = 40


@dataclass(frozen=True)
class BitRates:
    as_run: float  # time-outs cost time and convey nothing
    with_leaning: float  # time-outs are decided by the sign of the evidence
    best: float  # at the best limit and time-out, chosen with hindsight on these same trials
    best_time_out_s: float


@dataclass(frozen=True)
class BitRateGrid:
    limits: np.ndarray
    time_outs_s: np.ndarray
    accuracy: np.ndarray  # (limits, time-outs)
    bits_per_min: np.ndarray


def bit_rates(outcomes: Sequence[Outcome], evidence: Sequence[Evidence]) -> BitRates | None:
    grid = bit_rate_grid(outcomes, evidence)
    if grid is None:
        return None
    cued = [o for o in scored(outcomes) if o.cue in SIDES]
    seconds = sum(o.seconds for o in cued)
    correct = sum(o.decision == RIGHT_ANSWER[o.cue] for o in cued)
    decided = sum(o.decision != NONE for o in cued)
    forced = sum(map(is_correct, cued))
    return BitRates(
        bit_rate(correct, decided - correct, seconds),
        bit_rate(forced, len(cued) - forced, seconds),
        float(grid.bits_per_min.max()),
        float(grid.time_outs_s[grid.bits_per_min.max(axis=0).argmax()]),
    )


def bit_rate_grid(outcomes: Sequence[Outcome], evidence: Sequence[Evidence]) -> BitRateGrid | None:
    """What other limits and time-outs would have given, with the sign deciding at a time-out."""
    traces = cued_traces(outcomes, evidence)
    if not traces:
        return None
    all_seconds, all_values = np.hstack(traces)
    times = np.unique(all_seconds)
    time_outs = np.unique(np.r_[times[:: 1 + len(times) // MOST_TIME_OUTS], times[-1]])
    limits = np.linspace(0, np.abs(all_values).max(), GRID + 1)[1:]
    correct, spent = np.zeros((2, len(limits), len(time_outs)))
    for seconds, values in traces:
        reached = np.searchsorted(np.maximum.accumulate(np.abs(values)), limits, "right")
        timed_out = (np.searchsorted(seconds, time_outs, "right") - 1).clip(min=0)
        last = np.minimum.outer(reached, timed_out)
        correct += values[last] > 0
        spent += seconds[last]
    rates = np.vectorize(bit_rate)(correct, len(traces) - correct, spent)
    return BitRateGrid(limits, time_outs, correct / len(traces), rates)
