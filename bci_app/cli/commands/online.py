"""`bci online`: a live run with feedback."""

from bci_app.cli import options as opt


@opt.takes("preset", *opt.RIG, "error_rate")
def online(
    options: opt.Chosen,
    model: opt.Model,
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
    from bci_app.cli import aftermath, conduct
    from bci_app.cli.progress import TerminalObserver

    plan = conduct.plan_run(
        "online", options, model, out=out, subject=subject, seed=seed, trials=trials,
        simulate=simulate, participant=participant, headless=headless,
    )  # fmt: skip
    aftermath.finish(conduct.run_live(TerminalObserver(plan, yes), console), model, as_json)
