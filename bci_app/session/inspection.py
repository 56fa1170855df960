"""What is in a file, and what is odd about it."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from bci_app.core.errors import Refusal
from bci_app.recording.formats import read_streams
from bci_app.recording.recording import read_markers
from bci_app.session.options import Options
from bci_app.session.recorded import run_from_streams


@dataclass(frozen=True)
class Inspection:
    streams: list[dict[str, Any]]
    eeg: dict[str, Any] | None  # what a decoder would get
    markers: dict[str, int]
    warnings: list[str]


def inspect_file(path: Path, options: Options) -> Inspection:
    file = read_streams(path)
    streams = [
        {
            "id": stream.header.number,
            "name": stream.header.name,
            "type": stream.header.type,
            "channels": stream.header.channel_count,
            "rate": stream.header.rate_hz,
            "samples": len(stream.stamps),
        }
        for stream in file.streams
    ]
    markers, marker_warnings = read_markers(file)
    eeg = None
    try:
        recording = run_from_streams(path, file, options).recording
        channels, warnings = recording.channels, recording.warnings
        eeg = {"stream": channels.stream, "labels": list(channels.eeg), "rate": channels.rate_hz}
    except Refusal as refusal:
        warnings = [*file.warnings, *marker_warnings, str(refusal)]
    warnings += [
        f"Stream '{s.header.name}' is empty." for s in file.streams if not np.size(s.stamps)
    ]
    return Inspection(streams, eeg, dict(Counter(text for _, text in markers)), warnings)
