"""The command that checks a set-up or a recording."""

from pathlib import Path
from typing import Annotated

import typer

from bci_app.cli import options as opt
from bci_app.core.errors import Refusal


def check(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A recording; without one, live.")
    ] = None,
    model: Annotated[
        Path | None, typer.Option("--model", metavar="FILE", help="Check for this model's run.")
    ] = None,
    preset: opt.Preset = None,
    decoder: opt.Decoder = None,
    rig: opt.Rig = None,
    set_: opt.Set = None,
    stream: opt.Stream = None,
    labels: opt.Labels = None,
    simulate: opt.Simulate = False,
    participant: opt.Participant = None,
    seed: opt.Seed = None,
    headless: opt.Headless = False,
    yes: opt.Yes = False,
    as_json: opt.Json = False,
) -> None:
    """Check the cap, the stream, the screen and the sound.

    Live, the verdicts refresh until you press Enter. Exits 1 if the set-up is not ready.
    """
    from bci_app.cli.check_view import print_readiness
    from bci_app.decoders.model import load_model
    from bci_app.session.checking.readiness import check_file
    from bci_app.session.options import Options

    options = Options(preset, decoder, rig, set_ or (), stream, labels)
    if file is None:
        from bci_app.cli.check_live import check_live
        from bci_app.cli.conduct import plan_run

        plan = plan_run(
            "check", options, model, out=opt.RUNS, subject="", seed=seed, simulate=simulate,
            participant=participant, headless=headless,
        )  # fmt: skip
        found = check_live(plan, ask=not (yes or as_json))
    elif simulate or participant:
        raise Refusal("A file cannot be simulated. Leave out the file, or --simulate.")
    else:
        found = check_file(file, options, load_model(model) if model else None)
    print_readiness(found, as_json)
    raise typer.Exit(0 if found.ok else 1)
