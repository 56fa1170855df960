"""Makes docs/images/console.png from a simulated run: python scripts/console_picture.py"""

import os
import tempfile
from pathlib import Path

from PIL import Image

from bci_app.console.playback import Playback
from bci_app.core.presets import load_settings
from bci_app.session.plan import RunPlan
from bci_app.session.recorded import open_run
from bci_app.session.replay import replay
from bci_app.session.simulate import simulate
from bci_app.session.training import train

PICTURE = Path(__file__).parent.parent / "docs" / "images" / "console.png"
SHOWN_TRIAL = 7


def console_picture(path: Path = PICTURE) -> None:
    """The console just before a decision, with one loose electrode. It needs no display."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    import pyqtgraph as pg

    from bci_app.console.window import ConsoleWindow

    settings = load_settings("vsac", "paradigm.trials=10", "simulation.loose_electrode=F3")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        calibration = RunPlan("calibrate", settings, folder, seed=1, participant="strong")
        model = train([open_run(simulate(calibration))])
        online = RunPlan("online", settings, folder, model, seed=2, participant="strong")
        run = open_run(simulate(online))
        decoded = replay(run, model)
        playback = Playback(run, decoded, model)
        app = pg.mkQApp()
        window = ConsoleWindow(playback.subject, lambda command: None)
        last = max(step.sample for step in decoded.evidence if step.trial == SHOWN_TRIAL)
        playback.advance(last / run.recording.rate_hz, window.tally.take)
        window.show()
        window.refresh()
        app.processEvents()
        window.grab().save(str(folder / "console.png"))
        window.close()
        path.parent.mkdir(parents=True, exist_ok=True)
        with Image.open(folder / "console.png") as picture:
            picture.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(
                path, optimize=True
            )


if __name__ == "__main__":
    console_picture()
