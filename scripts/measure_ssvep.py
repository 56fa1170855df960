"""V-SAC on real EEG: for each person, train on one run and replay the other, both ways.

    python scripts/measure_ssvep.py FOLDER

FOLDER holds sub-*_run-1.xdf and sub-*_run-2.xdf of Kalunga, Chevallier and Barthélemy (2016).
"""

import sys
from pathlib import Path
from statistics import mean

from bci_app.session.options import Options
from bci_app.session.recorded import open_run
from bci_app.session.replay import replay
from bci_app.session.training import train

OPTIONS = Options(decoder="vsac", event=["left=13Hz", "right=17Hz"], flicker=(13, 17), attend=5)


def leaning_accuracy(trained_on: Path, replayed: Path) -> float:
    model = train([open_run(trained_on, OPTIONS)])
    outcomes = replay(open_run(replayed, OPTIONS, model), model).outcomes
    return mean(outcome.leaning == outcome.cue for outcome in outcomes if outcome.cue != "rest")


def both_ways(folder: Path) -> dict[str, tuple[float, float]]:
    scores = {}
    for first in sorted(folder.glob("sub-*_run-1.xdf")):
        second = first.with_name(first.name.replace("run-1", "run-2"))
        person = first.name.partition("_")[0]
        scores[person] = leaning_accuracy(first, second), leaning_accuracy(second, first)
    return scores


if __name__ == "__main__":
    if len(sys.argv) != 2 or not (table := both_ways(Path(sys.argv[1]))):
        sys.exit(__doc__)
    print("Real EEG, overt attention, 13 against 17 Hz. Accuracy of the leaning; chance is 0.50.")
    print("person   1 → 2   2 → 1")
    for name, (forward, backward) in table.items():
        print(f"{name}   {forward:.3f}   {backward:.3f}")
    print(f"mean     {mean(map(mean, table.values())):.3f}")
