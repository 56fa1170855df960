"""What the commands that start a run share: the plan, the warnings, the screen, the results."""

import contextlib
import os
import secrets
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from bci_app.cli.progress import TerminalObserver
from bci_app.cli.report import report_after
from bci_app.cli.scoreboard import print_results
from bci_app.cli.terminal import confirm, note
from bci_app.core.errors import Failure, Refusal
from bci_app.core.plugins import load_plugin
from bci_app.decoders.model import Model, load_model
from bci_app.recording.run_writer import model_path_for
from bci_app.session.options import Options
from bci_app.session.plan import RunPlan
from bci_app.session.recorded import RecordedRun, open_run
from bci_app.session.results import Results
from bci_app.session.training import train
from bci_app.simulation.people import find_person
from bci_app.stimulus.virtual_display import has_display, virtual_display

SIMULATED_WINDOW_PX = (960, 540)
FLICKER_WARNING = (
    "WARNING: this run flashes. Flicker of 3 to 30 Hz can cause seizures, also in people who never "
    "had one, and no setting makes it safe. Nobody with photosensitive epilepsy, or a family "
    "history of it, should see the screen. Escape blanks it at once. "
    "The cvsa preset does not flicker."
)


def plan_run(
    command: str,
    options: Options,
    model: Path | None,
    *,
    out: Path,
    subject: str,
    seed: int | None,
    trials: int | None = None,
    simulate: bool = False,
    participant: str | None = None,
    headless: bool = False,
) -> RunPlan:
    """In a calibration, `model` is an earlier one, whose settings carry over."""
    if participant and not simulate:
        raise Refusal("--participant names a virtual one. Add --simulate, or leave it out.")
    loaded = load_model(model) if model else None
    calibrating = command == "calibrate"
    if trials:
        key = "calibration_trials" if calibrating else "trials"
        options = replace(options, set=[*options.set, f"paradigm.{key}={trials}"])
    if loaded and not calibrating:
        loaded.require_decoder()
    return RunPlan(
        command,
        options.for_run(loaded, simulate),
        out,
        None if calibrating else loaded,
        subject,
        secrets.randbelow(1 << 31) if seed is None else seed,
        find_person(participant or "typical").name if simulate else None,
        headless=headless,
    )


def run_live(observer: TerminalObserver, console: bool = False) -> RecordedRun:
    """Runs the observer's plan through the real loop, after the warnings that it needs."""
    from bci_app.console.observer import WithConsole
    from bci_app.session.live.supervisor import (
        LiveRun,  # LSL is loaded only by commands that use it
    )

    plan, yes = observer.plan, observer.yes
    if plan.model and plan.model.header.simulated and not plan.participant:
        confirm(
            "This model was trained on simulated EEG. Its answers mean nothing for a person.", yes
        )
    with screen_for(plan) as (plan, visible):
        if load_plugin("paradigm", plan.settings.paradigm.name).flashes and plan.has_stimulus:
            confirm(FLICKER_WARNING, yes or not visible)
        interactive = visible and not (yes or plan.participant) and sys.stdin.isatty()
        note("Starting the virtual participant…" if plan.participant else "Looking for the EEG…")
        watcher = WithConsole(observer) if console else observer
        return open_run(LiveRun(replace(plan, has_operator=interactive), watcher).run())


def run_simulated(plan: RunPlan) -> RecordedRun:
    from bci_app.session.simulate import simulate

    return open_run(simulate(plan, TerminalObserver(plan)))


def train_after(run: RecordedRun, earlier: Model | None = None) -> Path:
    """Fits the model of a calibration run, and saves it beside the recording."""
    note("Training…")
    model = train([run], earlier)
    path = model_path_for(run.recording.path)
    model.save(path)
    note(*model.header.notes)
    return path


def finish_calibration(
    run: RecordedRun, earlier: Path | None, as_json: bool, must_train: bool
) -> None:
    try:
        model = train_after(run, load_model(earlier) if earlier else None)
    except Refusal as refusal:
        finish(run, None, as_json)
        message = f"There is no model. {refusal}"
        if must_train and run.recording.log and run.recording.log.end_reason == "finished":
            raise Failure(message) from refusal
        note(message)
    else:
        finish(run, model, as_json)


def finish(run: RecordedRun, model: Path | None, as_json: bool) -> None:
    results = Results.as_recorded(run)
    if as_json:
        page = report_after(run)
        print_results(results, model, as_json, report=str(page) if page else None)
    else:  # the score first, since the report takes a few seconds
        print_results(results, model, as_json)
        report_after(run)


@contextlib.contextmanager
def screen_for(plan: RunPlan) -> Iterator[tuple[RunPlan, bool]]:
    """The plan with the screen that there is, and whether anybody can see it."""
    if plan.headless or not plan.has_stimulus:
        yield plan, False
        return
    if plan.participant and plan.settings.screen.window_px is None:
        screen = plan.settings.screen.model_copy(update={"window_px": SIMULATED_WINDOW_PX})
        plan = replace(plan, settings=plan.settings.model_copy(update={"screen": screen}))
    if has_display():
        yield plan, True
        return
    if not plan.participant:
        raise Refusal("There is no display. Run on the lab's screen, or test with --headless.")
    with virtual_display() as display:
        if display is None:
            note("There is no display and no Xvfb, so this runs headless.")
            yield replace(plan, headless=True), False
            return
        note("There is no display, so the window opens on a virtual one (Xvfb).")
        os.environ["DISPLAY"] = display
        try:
            yield plan, False
        finally:
            del os.environ["DISPLAY"]
