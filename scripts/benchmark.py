"""Measures the loop beside its peers, and prints a Markdown table.

    pip install -e ".[peers]"
    python scripts/benchmark.py [delay] [frames] [files] [wide] [killed] [hour]

With no name it runs all but `hour`, in about half an hour. It needs Linux or macOS, Xvfb
and 4 GB of disk. LSL stays on this machine.
"""

import os
import secrets
import sys
import tempfile
from pathlib import Path

from benchmarks import delay, endurance, files, frames

from bci_app.acquisition.loopback import LOOPBACK_CONFIG

PARTS = {
    "delay": delay.measure,
    "frames": frames.measure,
    "files": files.measure,
    "wide": endurance.wide,
    "killed": endurance.killed,
    "hour": endurance.hour,
}


def main(names: list[str]) -> None:
    if not set(names) <= set(PARTS):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        config = Path(scratch) / "lsl_api.cfg"
        config.write_text(f"{LOOPBACK_CONFIG}SessionID = benchmark-{secrets.token_hex(4)}\n")
        os.environ["LSLAPICFG"] = str(config)
        print("| what | measured | target | met |\n|---|---|---|---|")
        for name in names or list(PARTS)[:-1]:
            for row in PARTS[name](Path(scratch)):
                cells = (row.what, row.measured, row.target, "yes" if row.met else "no")
                print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
