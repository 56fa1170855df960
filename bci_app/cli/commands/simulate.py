"""`bci simulate`: a run on the virtual clock."""

from bci_app.cli import options as opt


@opt.takes(*opt.TASK, "rig", "set", "error_rate")
def simulate(
    options: opt.Chosen,
    model: opt.OptionalModel = None,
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
    from bci_app.cli import aftermath, conduct

    plan = conduct.plan_run(
        "online" if model else "calibrate", options, model, out=out, subject=subject, seed=seed,
        trials=trials, simulate=True, participant=participant,
    )  # fmt: skip
    run = conduct.run_simulated(plan)
    if model:
        aftermath.finish(run, model, as_json)
    else:
        aftermath.finish_calibration(run, None, as_json, must_train=False)
