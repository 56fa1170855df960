"""Reads BDF, EDF, BrainVision, EEGLAB and FIF files as a signal stream and a marker stream."""

import contextlib
import io
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from bci_app.core.channels import listed
from bci_app.core.errors import Refusal
from bci_app.core.events import GAP, Event
from bci_app.core.streams import StreamHeader
from bci_app.recording.stream_file import Stream, StreamFile

_FORMATS = {
    ".bdf": "BDF", ".edf": "EDF", ".vhdr": "BrainVision", ".set": "EEGLAB", ".fif": "FIF",
    ".vmrk": "BrainVision", ".eeg": "BrainVision", ".fdt": "EEGLAB", ".fif.gz": "FIF",
}  # fmt: skip
_HEADER_SUFFIX = {".vmrk": ".vhdr", ".eeg": ".vhdr", ".fdt": ".set"}
_BLOCK_VALUES = 1 << 21  # MNE gives float64, so a whole file at once would take thrice the memory
# Where each format says that two stretches were joined.
_JOINT = re.compile(r"(bad |edge )?boundary|new segment/.*", re.IGNORECASE)
_HARMLESS = re.compile(r"naming conventions|montage|fiducial|head radius|filter|date|preload", re.I)


def format_of(path: Path) -> str | None:
    return next((name for end, name in _FORMATS.items() if path.name.lower().endswith(end)), None)


def read_with_mne(path: Path) -> StreamFile:
    import mne  # slow to import, and not needed for XDF

    name = str(format_of(path))
    path = path.with_suffix(_HEADER_SUFFIX.get(path.suffix.lower(), path.suffix))
    reader = getattr(mne.io, f"read_raw_{name.lower()}")
    with (
        warnings.catch_warnings(record=True) as caught,
        contextlib.redirect_stdout(io.StringIO()),  # MNE logs there, where --json prints
        mne.use_log_level("warning"),
    ):
        warnings.simplefilter("always")
        try:
            raw = _open_edf(reader, path) if name in ("BDF", "EDF") else reader(path)
            signal = _signal(raw, name)
            file = StreamFile([signal, *_annotations(raw, signal)])
        except Refusal:
            raise
        except Exception as error:  # a damaged file can make a parser raise anything
            cause = str(error).strip().partition("\n")[0].rstrip(".") or type(error).__name__
            raise Refusal(
                f"Cannot read {path} as {name}: {cause:.200}. Check that it is a whole, "
                "continuous recording, with any files that belong to it in the same folder."
            ) from error
    remarks = (" ".join(str(w.message).split()) for w in caught if w.category is RuntimeWarning)
    file.warnings += [
        f"The {name} reader says: {remark:.300}"
        for remark in dict.fromkeys(remarks)
        if not _HARMLESS.search(remark)
    ]
    if bad := raw.info["bads"]:
        file.warnings.append(
            f"The file marks {listed(bad)} as bad. To leave a channel out, name it - in --labels."
        )
    return file


def _open_edf(reader: Any, path: Path) -> Any:
    _require_continuous(path)
    try:
        return reader(path)
    except Exception as error:
        if not isinstance(error.__cause__, UnicodeDecodeError):
            raise
        return reader(path, encoding="latin1")  # older recorders write annotations so


def _require_continuous(path: Path) -> None:
    """MNE joins the records of a discontinuous EDF+ file, which would misplace every event."""
    with path.open("rb") as file:
        head = file.read(256)
        if head[192:197] not in (b"EDF+D", b"BDF+D"):
            return
        count, record_s, width = int(head[252:256]), float(head[244:252]), 2 + (head[0] == 255)
        fields = file.read(256 * count)
        labels = [fields[16 * i : 16 * i + 16] for i in range(count)]
        sizes = [width * int(fields[216 * count + 8 * i :][:8]) for i in range(count)]
        notes = next(i for i, label in enumerate(labels) if b"Annotations" in label)
        onsets_s = []
        first, last = file.tell() + sum(sizes[:notes]), file.seek(0, 2) - sizes[notes]
        for at in range(first, last + 1, sum(sizes)):
            file.seek(at)
            onsets_s.append(float(file.read(32).partition(b"\x14")[0]))
    if (np.abs(np.diff(onsets_s) - record_s) > 1e-3).any():
        raise Refusal(
            f"{path} has pauses between its records (EDF+D), so its events cannot be placed. "
            "Split it into continuous files, for example with EDFbrowser."
        )


def _signal(raw: Any, name: str) -> Stream:
    types = [t if t in ("eeg", "eog", "stim") else "misc" for t in raw.get_channel_types()]
    units = tuple("none" if type_ == "stim" else "volts" for type_ in types)
    rate_hz, count = float(raw.info["sfreq"]), int(raw.n_times)
    header = StreamHeader(
        name, "EEG", len(types), rate_hz, "float32", "", tuple(raw.ch_names), tuple(types), units, 1
    )
    header.require_within_limits()
    values = np.empty((count, len(types)), np.float32)
    step = _BLOCK_VALUES // len(types)
    for start in range(0, count, step):
        values[start : start + step] = raw.get_data(start=start, stop=min(start + step, count)).T
    return Stream(header, values, np.arange(count) / rate_hz)


def _annotations(raw: Any, signal: Stream) -> list[Stream]:
    """Also blanks the samples that the file says were never acquired."""
    rate_hz, times, texts = signal.header.rate_hz, [], []
    for annotation in raw.annotations:
        time, text = annotation["onset"] - raw.first_time, str(annotation["description"])
        if text.upper() == "BAD_ACQ_SKIP":
            stop = round((time + annotation["duration"]) * rate_hz)
            signal.values[max(0, round(time * rate_hz)) : stop] = np.nan
        elif _JOINT.fullmatch(text):
            if time * rate_hz <= 1:
                continue
            text = Event(GAP, data={"seconds": 0.0}).marker
        times.append(time)
        texts.append([text])
    header = StreamHeader("Annotations", "Markers", 1, 0.0, "string", number=2)
    return [Stream(header, np.array(texts, object), np.array(times))] if times else []
