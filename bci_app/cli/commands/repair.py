"""`bci repair`: copies what is whole in a damaged recording."""

from bci_app.cli import options as opt


def repair(file: opt.File, out: opt.OutFile, as_json: opt.Json = False) -> None:
    """Write a clean copy of a cut or damaged XDF recording.

    The original is only read. Samples that are lost stay a gap; none is made up.
    """
    from bci_app.cli.terminal import note, print_json, print_table, say
    from bci_app.recording import repair as repairing

    copied = repairing.repair(file, out)
    faults = [
        warning.removesuffix(" `bci repair` writes a clean copy.") for warning in copied.warnings
    ]
    streams = [{"name": s.header.name, "samples": len(s.stamps)} for s in copied.streams]
    if as_json:
        note(*faults)
        return print_json({"recording": str(out), "streams": streams, "warnings": faults})
    say(*faults or [f"No damage was found in {file}."])
    print_table((list(row.values()) for row in streams), "stream", "samples")
    say(f"Saved the clean copy as {out}.")
