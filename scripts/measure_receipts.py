"""Scores the receipt decoders, always on a run that they were not trained on.

python scripts/measure_receipts.py simulated typical --seeds 201 202 203
python scripts/measure_receipts.py oddball FOLDER    (with sub-*_run-1.xdf and sub-*_run-2.xdf)
"""

import argparse
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from bci_app.analysis.detection import Detection, detection
from bci_app.decoders.model import Model
from bci_app.session.options import Options
from bci_app.session.plan import RunPlan
from bci_app.session.receipts import receipts
from bci_app.session.recorded import RecordedRun, open_run
from bci_app.session.replay import replay
from bci_app.session.results import Results
from bci_app.session.simulate import simulate
from bci_app.session.training import train

MESSAGES = 200
ONLINE_SEED = 10_000  # added to the calibration's

Figures = dict[str, float | None]


def figures_of(name: str, found: Detection | None) -> Figures:
    assert found
    keys = ("d_prime", "hit_rate", "false_alarm_rate", "auc")
    return {f"{name}: {key}": getattr(found, key) for key in keys}


def simulated(person: str, seed: int, options: Options) -> Figures:
    def run(command: str, seed: int, model: Model | None) -> RecordedRun:
        with tempfile.TemporaryDirectory() as folder:
            settings = options.for_run(model, simulated=True)
            plan = RunPlan(command, settings, Path(folder), model, seed=seed, participant=person)
            return open_run(simulate(plan))

    online = run("online", seed + ONLINE_SEED, train([run("calibrate", seed, None)]))
    result = receipts(online.recording, Results.as_recorded(online).outcomes, decoded=True)
    assert result and result.delivery
    figures = vars(result.delivery) | figures_of("decoder", result.detection)
    for name, found in result.detectors.items():
        figures |= figures_of(name, found)
    return figures


def oddball(folder: Path, options: Options) -> Iterator[Figures]:
    for first in sorted(folder.glob("*_run-1.xdf")):
        second = first.with_name(first.name.replace("_run-1", "_run-2"))
        for training, test in ((first, second), (second, first)):
            model = train([open_run(training, options)])
            outcomes = replay(open_run(test, model=model), model).outcomes
            void = float(np.mean([bool(outcome.void) for outcome in outcomes]))
            yield figures_of("decoder", detection(outcomes)) | {"void": void}


def print_figures(runs: Iterable[Figures]) -> None:
    runs = list(runs)
    for name in runs[0]:
        values = np.array([run[name] for run in runs], float)
        each = " ".join(f"{value:.3f}" for value in values)
        print(f"{name:32} mean {values.mean():8.3f}   each {each}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", choices=["simulated", "oddball"])
    parser.add_argument("source", help="a virtual participant, or a folder")
    parser.add_argument("--decoder", default="receipt")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    parser.add_argument("--seeds", type=int, nargs="+", default=[201, 202, 203])
    asked = parser.parse_args()
    options = Options(decoder=asked.decoder, set=[f"paradigm.trials={MESSAGES}", *asked.set])
    if asked.data == "simulated":
        print_figures(simulated(asked.source, seed, options) for seed in asked.seeds)
    elif not any(Path(asked.source).glob("*_run-1.xdf")):
        parser.error(f"{asked.source} has no files named *_run-1.xdf")
    else:
        print_figures(oddball(Path(asked.source), options))


if __name__ == "__main__":
    main()
