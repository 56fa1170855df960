"""`bci demo`: the whole loop on the virtual participant."""

from bci_app.cli import options as opt


@opt.takes(*opt.TASK, "rig", "set", "error_rate")
def demo(
    options: opt.Chosen,
    participant: opt.Participant = "strong",
    seed: opt.Seed = None,
    trials: opt.Trials = None,
    subject: opt.Subject = "demo",
    headless: opt.Headless = False,
    console: opt.Console = False,
    out: opt.OutFolder = opt.RUNS,
    yes: opt.Yes = False,
    as_json: opt.Json = False,
) -> None:
    """See the whole loop work, with no hardware.

    Calibrates the virtual participant on a virtual clock, trains, and then runs a few trials
    through real LSL streams, real processes and a real window.
    """
    from dataclasses import replace
    from functools import partial

    from bci_app.cli import aftermath, conduct
    from bci_app.cli.progress import TerminalObserver
    from bci_app.cli.terminal import note
    from bci_app.core.plugins import load_plugin

    plan = partial(
        conduct.plan_run, out=out, subject=subject, simulate=True, participant=participant,
        headless=headless,
    )  # fmt: skip
    short = load_plugin("paradigm", options.for_run().paradigm.name).demo_settings
    options = replace(options, set=[*(f"paradigm.{k}={v}" for k, v in short.items()), *options.set])
    calibration = plan("calibrate", options, None, seed=seed)
    if calibration.settings.decoder is None:  # the eye calibration has no online run
        live = plan("calibrate", options, None, seed=seed, trials=trials)
        run = conduct.run_live(TerminalObserver(live, yes), console)
        return aftermath.finish_calibration(run, None, as_json, must_train=True)
    note(f"Calibrating the virtual participant '{participant}' on a virtual clock…")
    model = aftermath.train_after(conduct.run_simulated(calibration))
    online = plan("online", options, model, seed=calibration.seed + 1, trials=trials)
    aftermath.finish(conduct.run_live(TerminalObserver(online, yes), console), model, as_json)
