"""The commands that turn recordings into something to share: a report, or a BIDS data set."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from bci_app.cli import options as opt

if TYPE_CHECKING:
    from bci_app.session.recorded import RecordedRun

Page = Annotated[
    Path | None,
    Option("--out", metavar="FILE", help="The page to write. For one run: beside the recording."),
]
DataSet = Annotated[
    Path, Option("--out", metavar="DIR", help="A new folder, or a BIDS data set to add to.")
]
Subject = Annotated[
    str | None,
    Option("--subject", metavar="ID", help="Whose they all are, in place of what the files say."),
]


def report(
    files: opt.Files,
    out: Page = None,
    preset: opt.Preset = None,
    decoder: opt.Decoder = None,
    rig: opt.Rig = None,
    set_: opt.Set = None,
    stream: opt.Stream = None,
    labels: opt.Labels = None,
    event: opt.Event = None,
    flicker: opt.Flicker = None,
    attend: opt.Attend = None,
    yes: opt.Yes = False,
    as_json: opt.Json = False,
) -> None:
    """Write one HTML page about recordings, and a table of their trials."""
    from bci_app.cli.terminal import print_json, say
    from bci_app.core.errors import Refusal
    from bci_app.report.page import page_beside, require_writable, write_report
    from bci_app.session.options import Options
    from bci_app.session.recorded import open_run

    if out is None and len(files) > 1:
        raise Refusal("A report on several recordings needs a name. Give --out REPORT.html.")
    page = out or page_beside(files[0])
    require_writable(page)
    options = Options(
        preset, decoder, rig, set_ or (), stream, labels, event or (), opt.parse_flicker(flicker),
        attend,
    )  # fmt: skip
    table = write_report([open_run(path, options) for path in files], page)
    if as_json:
        print_json({"report": str(page), "table": str(table)})
    else:
        say(f"Report: {page}", f"Trials: {table}")


def report_after(run: "RecordedRun") -> Path | None:
    """The report beside a run that has just ended. Whatever goes wrong, the run still counts."""
    from bci_app.cli.terminal import note

    try:
        note("Writing the report (Ctrl-C skips it)…")
        from bci_app.report.page import page_beside, write_report

        page = page_beside(run.recording.path)
        write_report([run], page)
    except (Exception, KeyboardInterrupt) as error:
        cause = str(error) or type(error).__name__
        note(f"There is no report ({cause}). `bci report {run.recording.path}` tries again.")
        return None
    note(f"Report: {page}")
    return page


def export(
    files: opt.Files,
    out: DataSet,
    subject: Subject = None,
    rig: opt.Rig = None,
    set_: opt.Set = None,
    stream: opt.Stream = None,
    labels: opt.Labels = None,
    event: opt.Event = None,
    flicker: opt.Flicker = None,
    yes: opt.Yes = False,
    as_json: opt.Json = False,
) -> None:
    """Write recordings as a BIDS data set."""
    from bci_app.cli.terminal import note, print_json, say
    from bci_app.recording.bids import add_to_bids
    from bci_app.session.options import Options
    from bci_app.session.recorded import open_run

    options = Options(
        None, None, rig, set_ or (), stream, labels, event or (), opt.parse_flicker(flicker)
    )
    done = []
    for path in files:
        run = open_run(path, options)
        note(*(f"{path.name}: {warning}" for warning in run.recording.warnings))
        added = add_to_bids(out, run.recording, run.settings, run.task, subject)
        done.append({"recording": str(path), "path": str(added.path), "new": added.new})
        line = f"{path.name} {'is now' if added.new else 'was there already, as'} {added.path}"
        (note if as_json else say)(line)
    if as_json:
        print_json({"root": str(out), "files": done})
