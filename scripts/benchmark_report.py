"""Times `bci report` and `bci simulate` on 40 trials: python scripts/benchmark_report.py [PRESET…]

Each time is of the whole command, start-up included, and is the median of three.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

BCI = Path(sys.executable).with_name("bci")
TRIALS = "40"
REPEATS = 3


def timed(what: str, *arguments: str) -> dict[str, str]:
    """Prints a row of the table, and returns the command's JSON."""
    walls_s, cpus_s = [], []
    for _ in range(REPEATS):
        before, start = psutil.Process().cpu_times(), time.perf_counter()
        done = subprocess.run([BCI, *arguments, "--json"], capture_output=True, check=True)
        walls_s.append(time.perf_counter() - start)
        cpus_s.append(sum(psutil.Process().cpu_times()[2:4]) - sum(before[2:4]))  # the children's
    wall_s, cpu_s = statistics.median(walls_s), statistics.median(cpus_s)
    print(f"| {what} | {wall_s:.1f} | {cpu_s:.1f} |", flush=True)
    return json.loads(done.stdout)


def main(presets: list[str]) -> None:
    print("| 40 trials | seconds | CPU seconds |\n|---|---|---|")
    for preset in presets:
        with tempfile.TemporaryDirectory() as folder:
            simulate = "simulate", "--trials", TRIALS, "--out", folder, "--seed"
            title = f"{preset} calibration"
            run = timed(f"{title}: simulate, train and report", *simulate, "1", "--preset", preset)
            timed(f"{title}: report", "report", run["recording"])
            title = f"{preset} online"
            run = timed(f"{title}: simulate and report", *simulate, "2", "--model", run["model"])
            timed(f"{title}: report", "report", run["recording"])


if __name__ == "__main__":
    main(sys.argv[1:] or ["vsac"])
