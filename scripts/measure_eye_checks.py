"""How many trials the eye checks void, for a virtual participant who looks and one who does not."""

import tempfile
from pathlib import Path

from bci_app.core.presets import load_settings
from bci_app.decoders.model import Model
from bci_app.session.plan import RunPlan
from bci_app.session.recorded import RecordedRun, open_run
from bci_app.session.simulate import simulate
from bci_app.session.training import train

TRIALS = 200
COMMON = ("simulation.channels=Fz,O1,O2", "simulation.blinks_per_min=15", "paradigm.rest_s=1")


def simulated(preset: str, person: str, model: Model | None, *changes: str) -> RecordedRun:
    settings = load_settings(preset, *COMMON, *changes)
    with tempfile.TemporaryDirectory() as folder:
        command, seed = ("online", 2) if model else ("calibrate", 1)
        plan = RunPlan(command, settings, Path(folder), model, seed=seed, participant=person)
        return open_run(simulate(plan))


if __name__ == "__main__":
    eyes = train([simulated("eog", "typical", None)]).header
    print(*eyes.notes)
    vsac = train([simulated("vsac", "typical", None)])
    calibration = f"eyes.microvolts_per_deg={eyes.settings['eyes']['microvolts_per_deg']}"
    for signal, only in (("EOG", ["simulation.gaze=false", calibration]), ("gaze", [])):
        for name in ("overt", "typical"):
            trials = (f"paradigm.trials={TRIALS}", "eyes.max_repeats=0")
            log = simulated("vsac", name, vsac, *trials, *only).recording.log
            assert log
            void = sum(bool(outcome.void) for outcome in log.outcomes)
            print(f"Simulated {name}, by {signal}: {void} of {TRIALS} trials void")
