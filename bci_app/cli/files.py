"""The commands that train on, replay and inspect recordings."""

from typing import Annotated

import typer

from bci_app.cli import options as opt
from bci_app.core.errors import Failure, Refusal


def train(
    files: opt.Files,
    out: opt.OutFile,
    model: opt.EarlierModel = None,
    preset: opt.Preset = None,
    decoder: opt.Decoder = None,
    rig: opt.Rig = None,
    set_: opt.Set = None,
    stream: opt.Stream = None,
    labels: opt.Labels = None,
    event: opt.Event = None,
    flicker: opt.Flicker = None,
    attend: opt.Attend = None,
    error_rate: opt.ErrorRate = None,
    yes: opt.Yes = False,
    as_json: opt.Json = False,
) -> None:
    """Fit a model to recordings."""
    from bci_app.cli.terminal import note, print_json, say
    from bci_app.decoders.model import load_model
    from bci_app.session import training
    from bci_app.session.options import Options
    from bci_app.session.recorded import open_run

    options = Options(
        preset, decoder, rig, set_ or (), stream, labels, event or (), opt.parse_flicker(flicker),
        attend, error_rate,
    )  # fmt: skip
    earlier = load_model(model) if model else None
    runs = [open_run(path, options, earlier) for path in files]
    for run in runs:
        note(*(f"{run.recording.path.name}: {warning}" for warning in run.recording.warnings))
    fitted = training.train(runs, earlier)
    fitted.save(out)
    if as_json:
        note(*fitted.header.notes)
        print_json({"model": str(out)} | fitted.header.model_dump(exclude={"settings"}))
    else:
        say(
            *fitted.header.notes,
            f"Saved the {'simulated ' * fitted.header.simulated}model as {out}.",
        )


def replay(
    file: opt.File,
    model: opt.OptionalModel = None,
    verify: Annotated[
        bool, typer.Option("--verify", help="Exit 1 unless the recorded decisions come out again.")
    ] = False,
    console: opt.Console = False,
    speed: Annotated[
        float | None,
        typer.Option("--speed", metavar="X", help="With --console: times real time, 0.1 to 100."),
    ] = None,
    preset: opt.Preset = None,
    decoder: opt.Decoder = None,
    rig: opt.Rig = None,
    set_: opt.Set = None,
    stream: opt.Stream = None,
    labels: opt.Labels = None,
    event: opt.Event = None,
    flicker: opt.Flicker = None,
    attend: opt.Attend = None,
    error_rate: opt.ErrorRate = None,
    yes: opt.Yes = False,
    as_json: opt.Json = False,
) -> None:
    """Send a recording through the decoder.

    Without --model it uses the model inside the recording.
    """
    from bci_app.cli.scoreboard import print_results
    from bci_app.cli.terminal import note
    from bci_app.decoders.model import load_model
    from bci_app.session import replay as replaying
    from bci_app.session.options import Options
    from bci_app.session.recorded import open_run
    from bci_app.session.results import Results

    options = Options(
        preset, decoder, rig, set_ or (), stream, labels, event or (), opt.parse_flicker(flicker),
        attend, error_rate,
    )  # fmt: skip
    if speed is not None and not (console and 0.1 <= speed <= 100):
        raise Refusal("--speed takes 0.1 to 100, and goes with --console.")
    given = load_model(model) if model else None
    run = open_run(file, options, given)
    note(*run.recording.warnings)
    used = given or run.own_model()
    if used is None:
        raise Refusal(f"{file} holds no model. Give one with --model; `bci train` makes it.")
    if used.header.simulated and not run.recording.simulated:
        note("This model was trained on simulated EEG. Its answers mean nothing for a person.")
    decoded = replaying.replay(run, used)
    note(*decoded.remarks)
    if console:
        from bci_app.console.playback import play

        play(run, decoded, used, speed or 1.0)
    differences = replaying.differences(run, decoded) if verify else []
    verdict = {"verified": not differences} if verify else {}
    print_results(Results.as_replayed(run, decoded), model, as_json, **verdict)
    if differences:
        raise Failure("\n".join(["The replay differs from the run.", *differences[:5]]))
    if verify:
        note("Verified: the replay gives the recorded decisions and evidence.")


def inspect(
    file: opt.File,
    rig: opt.Rig = None,
    set_: opt.Set = None,
    stream: opt.Stream = None,
    labels: opt.Labels = None,
    as_json: opt.Json = False,
) -> None:
    """List a file's streams and markers, and what is odd about them."""
    from dataclasses import asdict

    from bci_app.cli.terminal import print_json, print_table, say
    from bci_app.session.inspection import inspect_file
    from bci_app.session.options import Options

    found = inspect_file(file, Options(rig=rig, set=set_ or (), stream=stream, labels=labels))
    if as_json:
        return print_json(asdict(found))
    print_table((list(row.values()) for row in found.streams), *found.streams[0], title="Streams")
    if found.eeg:
        names = ", ".join(found.eeg["labels"])
        say(f"\nEEG: '{found.eeg['stream']}' at {found.eeg['rate']:g} Hz: {names}")
    commonest = sorted(found.markers.items(), key=lambda item: -item[1])[:20]
    if commonest:
        title = f"\nMarkers ({len(found.markers)} kinds)"
        print_table(((count, text[:80]) for text, count in commonest), title=title)
    say("\nWarnings" if found.warnings else "\nNothing is odd about it.")
    say(*(f"  - {warning}" for warning in found.warnings))
