"""The commands that run a paradigm."""

from bci_app.cli import options as opt


def demo(
    preset: opt.Preset = None,
    decoder: opt.Decoder = None,
    rig: opt.Rig = None,
    set_: opt.Set = None,
    error_rate: opt.ErrorRate = None,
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

    from bci_app.cli import conduct
    from bci_app.cli.progress import TerminalObserver
    from bci_app.cli.terminal import note
    from bci_app.core.plugins import load_plugin
    from bci_app.session.options import Options

    options = Options(preset, decoder, rig, set_ or (), error_rate=error_rate)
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
        return conduct.finish_calibration(run, None, as_json, must_train=True)
    note(f"Calibrating the virtual participant '{participant}' on a virtual clock…")
    model = conduct.train_after(conduct.run_simulated(calibration))
    online = plan("online", options, model, seed=calibration.seed + 1, trials=trials)
    conduct.finish(conduct.run_live(TerminalObserver(online, yes), console), model, as_json)


def calibrate(
    preset: opt.Preset = None,
    decoder: opt.Decoder = None,
    model: opt.EarlierModel = None,
    rig: opt.Rig = None,
    set_: opt.Set = None,
    stream: opt.Stream = None,
    labels: opt.Labels = None,
    error_rate: opt.ErrorRate = None,
    simulate: opt.Simulate = False,
    participant: opt.Participant = None,
    seed: opt.Seed = None,
    trials: opt.Trials = None,
    subject: opt.Subject = "01",
    headless: opt.Headless = False,
    console: opt.Console = False,
    out: opt.OutFolder = opt.RUNS,
    yes: opt.Yes = False,
    as_json: opt.Json = False,
) -> None:
    """Run a calibration and train a model on it."""
    from bci_app.cli import conduct
    from bci_app.cli.progress import TerminalObserver
    from bci_app.session.options import Options

    options = Options(preset, decoder, rig, set_ or (), stream, labels, error_rate=error_rate)
    plan = conduct.plan_run(
        "calibrate", options, model, out=out, subject=subject, seed=seed, trials=trials,
        simulate=simulate, participant=participant, headless=headless,
    )  # fmt: skip
    run = conduct.run_live(TerminalObserver(plan, yes), console)
    conduct.finish_calibration(run, model, as_json, must_train=True)


def online(
    model: opt.Model,
    preset: opt.Preset = None,
    rig: opt.Rig = None,
    set_: opt.Set = None,
    stream: opt.Stream = None,
    labels: opt.Labels = None,
    error_rate: opt.ErrorRate = None,
    simulate: opt.Simulate = False,
    participant: opt.Participant = None,
    seed: opt.Seed = None,
    trials: opt.Trials = None,
    subject: opt.Subject = "01",
    headless: opt.Headless = False,
    console: opt.Console = False,
    out: opt.OutFolder = opt.RUNS,
    yes: opt.Yes = False,
    as_json: opt.Json = False,
) -> None:
    """Run a feedback session."""
    from bci_app.cli import conduct
    from bci_app.cli.progress import TerminalObserver
    from bci_app.session.options import Options

    options = Options(preset, None, rig, set_ or (), stream, labels, error_rate=error_rate)
    plan = conduct.plan_run(
        "online", options, model, out=out, subject=subject, seed=seed, trials=trials,
        simulate=simulate, participant=participant, headless=headless,
    )  # fmt: skip
    conduct.finish(conduct.run_live(TerminalObserver(plan, yes), console), model, as_json)


def simulate(
    model: opt.OptionalModel = None,
    preset: opt.Preset = None,
    decoder: opt.Decoder = None,
    rig: opt.Rig = None,
    set_: opt.Set = None,
    error_rate: opt.ErrorRate = None,
    participant: opt.Participant = "typical",
    seed: opt.Seed = None,
    trials: opt.Trials = None,
    subject: opt.Subject = "01",
    out: opt.OutFolder = opt.RUNS,
    yes: opt.Yes = False,
    as_json: opt.Json = False,
) -> None:
    """Run the virtual participant on a virtual clock.

    A calibration, or with --model an online run, far faster than real time.
    """
    from bci_app.cli import conduct
    from bci_app.session.options import Options

    options = Options(preset, decoder, rig, set_ or (), error_rate=error_rate)
    plan = conduct.plan_run(
        "online" if model else "calibrate", options, model, out=out, subject=subject, seed=seed,
        trials=trials, simulate=True, participant=participant,
    )  # fmt: skip
    run = conduct.run_simulated(plan)
    if model:
        conduct.finish(run, model, as_json)
    else:
        conduct.finish_calibration(run, None, as_json, must_train=False)
