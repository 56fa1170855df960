"""Makes docs/images/report.png from a simulated run: python scripts/report_picture.py"""

import io
import shutil
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from bci_app.core.presets import load_settings
from bci_app.report.page import write_report
from bci_app.session.plan import RunPlan
from bci_app.session.recorded import open_run
from bci_app.session.simulate import simulate
from bci_app.session.training import train

PICTURE = Path(__file__).parent.parent / "docs" / "images" / "report.png"
WIDTH_PX = 980


def report_picture(path: Path = PICTURE) -> None:
    """The top of a V-SAC report, down to the end of its first figure. It needs Chromium."""
    chromium = shutil.which("chromium") or sys.exit("This needs `chromium` on the PATH.")
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        folder, settings = Path(name), load_settings("vsac")
        calibration = RunPlan("calibrate", settings, folder, seed=1, participant="strong")
        model = train([open_run(simulate(calibration))])
        online = RunPlan("online", settings, folder, model, seed=2, participant="strong")
        write_report([open_run(simulate(online))], folder / "report.html")
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])
        page = browser.new_page(device_scale_factor=1.5)
        page.set_viewport_size({"width": WIDTH_PX, "height": 1400})
        page.goto((folder / "report.html").as_uri())
        bottom = page.locator("figure").first.evaluate("e => e.getBoundingClientRect().bottom")
        shot = page.screenshot(clip={"x": 0, "y": 0, "width": WIDTH_PX, "height": bottom + 8})
    path.parent.mkdir(parents=True, exist_ok=True)
    picture = Image.open(io.BytesIO(shot)).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)


if __name__ == "__main__":
    report_picture()
