"""Accuracy over time in the trial."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci_app.analysis.scores import scored
from bci_app.core.events import SIDES
from bci_app.core.outcome import Evidence, Outcome


@dataclass(frozen=True)
class TimeCourse:
    seconds: np.ndarray
    accuracy: np.ndarray  # of the sign of the evidence; a trial that has ended keeps its last
    trials: int


def full_evidence(outcomes: Sequence[Outcome], evidence: Sequence[Evidence]) -> list[Evidence]:
    """Where a decoder looks at a whole trial at once, its evidence window by window."""
    courses = {o.trial: o.details["course"] for o in outcomes if "course" in o.details}
    steps = []
    for step in evidence:
        course = courses.get(step.trial, [step.value])
        for count, value in enumerate(course, 1):
            seconds = step.seconds * count / len(course)
            steps.append(Evidence(step.trial, step.sample, seconds, value, step.progress))
    return steps


def cued_traces(outcomes: Sequence[Outcome], evidence: Sequence[Evidence]) -> list[np.ndarray]:
    """For each sound left or right trial two rows: seconds, and the evidence for the cued side.

    Trial numbers must be unique: renumber them before joining several runs.
    """
    signs = {o.trial: 1 if o.cue == "left" else -1 for o in scored(outcomes) if o.cue in SIDES}
    traces = defaultdict(list)
    for step in evidence:
        if step.trial in signs:
            traces[step.trial].append((step.seconds, step.value * signs[step.trial]))
    return [np.array(trace).T for trace in traces.values()]


def accuracy_over_time(
    outcomes: Sequence[Outcome], evidence: Sequence[Evidence]
) -> TimeCourse | None:
    traces = cued_traces(outcomes, evidence)
    if not traces:
        return None
    seconds = np.unique(np.hstack(traces)[0])
    correct = []
    for times, values in traces:
        latest = np.r_[0.0, values][np.searchsorted(times, seconds, "right")]
        correct.append((np.sign(latest) + 1) / 2)  # no evidence yet is a guess
    return TimeCourse(seconds, np.mean(correct, axis=0), len(traces))
