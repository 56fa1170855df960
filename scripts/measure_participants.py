"""Scores the papers' methods on a virtual participant, over several seeds.

python scripts/measure_participants.py typical --seeds 101 102 103
"""

import argparse
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from bci_app.analysis.segment_table import segment_table
from bci_app.core.presets import load_settings
from bci_app.decoders.high_density import HighDensityDecoder, HighDensitySettings
from bci_app.decoders.model import Model
from bci_app.decoders.folds import stratified_folds
from bci_app.session.plan import RunPlan
from bci_app.session.recorded import RecordedRun, open_run
from bci_app.session.results import Results
from bci_app.session.simulate import simulate
from bci_app.session.training import train
from bci_app.session.training_trials import gather

ONLINE_TRIALS = {"vsac": 40, "cvsa": 120}  # a session of the one paper, a day of the other
ONLINE_SEED = 10_000  # added to the calibration's


def simulated(preset: str, person: str, seed: int, model: Model | None = None) -> RecordedRun:
    changes = [f"paradigm.trials={ONLINE_TRIALS[preset]}"] if model else []
    settings = load_settings(preset, "simulation.gaze=false", *changes)
    command = "online" if model else "calibrate"
    with tempfile.TemporaryDirectory() as folder:
        plan = RunPlan(command, settings, Path(folder), model, seed=seed, participant=person)
        return open_run(simulate(plan))


def online(preset: str, person: str, seed: int) -> dict[str, float]:
    model = train([simulated(preset, person, seed)])
    summary = Results.as_recorded(simulated(preset, person, seed + ONLINE_SEED, model)).summary
    return {
        "right of selections": summary.accuracy or 0.0,
        "undecided": summary.undecided / ONLINE_TRIALS[preset],
    }


def per_segment(preset: str, person: str, seed: int) -> dict[str, float]:
    run = simulated(preset, person, seed)
    assert isinstance(run.settings.decoder, HighDensitySettings)
    data, _ = gather([run], HighDensityDecoder, run.settings.decoder)
    folds = stratified_folds(np.array([trial.cue for trial in data.trials]), 10)
    table = segment_table(data, folds, run.settings.decoder)
    return {name: score.accuracy for name, score in table.scores.items()}


MEASURES: dict[str, Callable[[str, str, int], dict[str, float]]] = {
    "vsac": online,
    "cvsa": online,
    "high-density": per_segment,
    "high-density-alpha": per_segment,
}


def report(preset: str, person: str, seeds: list[int]) -> None:
    results = [MEASURES[preset](preset, person, seed) for seed in seeds]
    for name in results[0]:
        shares = [result[name] for result in results]
        print(
            f"{person} (simulated), {preset}, {name}: {np.mean(shares):.1%} "
            f"({min(shares):.0%} to {max(shares):.0%})",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("participant")
    parser.add_argument("--seeds", type=int, nargs="+", default=[101, 102, 103, 104, 105])
    parser.add_argument("--presets", nargs="+", choices=MEASURES, default=list(MEASURES))
    arguments = parser.parse_args()
    for preset in arguments.presets:
        report(preset, arguments.participant, arguments.seeds)


if __name__ == "__main__":
    main()
