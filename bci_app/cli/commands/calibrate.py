"""`bci calibrate`: a live calibration, and its model."""

from bci_app.cli import options as opt


@opt.takes(*opt.TASK, *opt.RIG, "error_rate")
def calibrate(
    options: opt.Chosen,
    model: opt.EarlierModel = None,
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
    from bci_app.cli import aftermath, conduct
    from bci_app.cli.progress import TerminalObserver

    plan = conduct.plan_run(
        "calibrate", options, model, out=out, subject=subject, seed=seed, trials=trials,
        simulate=simulate, participant=participant, headless=headless,
    )  # fmt: skip
    run = conduct.run_live(TerminalObserver(plan, yes), console)
    aftermath.finish_calibration(run, plan.earlier, as_json, must_train=True)
