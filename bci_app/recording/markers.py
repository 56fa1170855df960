"""Reads the markers of a file, from its marker streams and its trigger channels."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence

import numpy as np

from bci_app.core.limits import MAX_MARKER_CHARS, MAX_MARKERS_PER_S
from bci_app.core.streams import OWN_PREFIX
from bci_app.dsp.clock import time_all
from bci_app.recording.clock_sync import recorder_times
from bci_app.recording.run_info import MARKERS
from bci_app.recording.stream_file import Stream, StreamFile

Marker = tuple[float, str]  # time and text

SAME_EVENT_S = 0.1  # a code that is sent by two ways arrives within this
_TRIGGER = re.compile(r"(tri?g(ger)?s?|stim?|status|markers?|mrk|events?)[\W_]*\d*", re.IGNORECASE)
_BRAINVISION = re.compile(r"(?:Comment|Stimulus|Response)/(S *(\d+)|.+)", re.DOTALL)


def read_markers(file: StreamFile) -> tuple[list[Marker], list[str]]:
    """The markers of every marker stream and trigger channel in time order, and warnings."""
    markers: list[Marker] = []
    warnings: list[str] = []
    foreign = [s for s in file.streams if not s.header.name.startswith(OWN_PREFIX)]
    own = [s for s in file.streams if s.header.name == MARKERS.name]
    for stream in (*foreign, *own):
        if stream.header.is_markers:
            times, clock_warnings = recorder_times(stream, file)
            found, marker_warnings = _stream_markers(stream, times)
            markers += found
            warnings += clock_warnings + marker_warnings
    markers.sort(key=_time)
    triggers = [t for s in foreign if not s.header.is_markers for t in _triggers(s, file, warnings)]
    new = [trigger for trigger in triggers if not _is_among(trigger, markers)]
    return sorted(markers + new, key=_time), warnings


def count_markers(markers: Sequence[Marker]) -> Counter[str]:
    return Counter(text.removeprefix("Comment/") for _, text in markers)


def marker_text(value: object) -> str:
    """One spelling for a number: 1, 1.0 and 1.000000 are the same marker."""
    text = f"{value:.0f}" if _is_whole_float(value) else str(value).strip()
    try:
        number = float(text)
    except ValueError:
        return text
    if "_" in text or "e" in text.lower() or text.isdigit():  # 1_2 and 1e2 may well be names
        return text
    return str(int(number)) if number.is_integer() else str(number)


def _stream_markers(stream: Stream, times: np.ndarray) -> tuple[list[Marker], list[str]]:
    """The stream's markers, and warnings about those that were left out."""
    name, values = stream.header.name, stream.values
    if stream.header.format != "string" and stream.header.rate_hz and _is_sampled(values[:, 0]):
        onsets = _onsets(values[:, 0])
        values, times = values[onsets], times[onsets]
    if len(times) and len(times) > MAX_MARKERS_PER_S * (1 + np.ptp(times)):
        return [], [
            f"Stream '{name}' has over {MAX_MARKERS_PER_S} markers a second, and is ignored."
        ]
    texts = [",".join(filter(None, map(marker_text, row))) for row in values]
    markers = [
        (time, text)
        for time, text in zip(times.tolist(), texts, strict=True)
        if 0 < len(text) <= MAX_MARKER_CHARS
    ]
    too_long = sum(len(text) > MAX_MARKER_CHARS for text in texts)
    warning = f"{too_long} markers in '{name}' are over {MAX_MARKER_CHARS} characters, and ignored."
    return markers, [warning] if too_long else []


def spellings_of(text: str) -> list[str]:
    """BrainVision's 'Stimulus/S  1' also goes by 'S  1' and by '1'."""
    parts = _BRAINVISION.fullmatch(text)
    return [text, *filter(None, parts.groups())] if parts else [text]


def _time(marker: Marker) -> float:
    return marker[0]


def _is_whole_float(value: object) -> bool:
    return isinstance(value, float | np.floating) and float(value).is_integer()


def _is_sampled(codes: np.ndarray) -> bool:
    """Whether this is a line that is read at every sample, rather than a list of events."""
    return len(codes) > 1 and max((codes == 0).mean(), (codes[1:] == codes[:-1]).mean()) > 0.75


def _onsets(codes: np.ndarray) -> np.ndarray:
    """A sampled code marks an event where it changes to anything but zero."""
    changes = np.r_[True, codes[1:] != codes[:-1]]
    return np.flatnonzero(changes & (codes != 0) & np.isfinite(codes))


def _triggers(stream: Stream, file: StreamFile, warnings: list[str]) -> list[Marker]:
    """The events in the trigger channels of a signal stream."""
    header, markers = stream.header, list[Marker]()
    for column, (label, type_) in enumerate(zip(header.labels, header.channel_types, strict=False)):
        if len(stream.stamps) < 2 or not (_TRIGGER.fullmatch(label) or _TRIGGER.fullmatch(type_)):
            continue
        line = np.nan_to_num(stream.values[:, column], posinf=0, neginf=0)
        if not line.any():
            continue
        if (line != np.round(line)).any() or not _is_sampled(line):
            warnings.append(f"Channel '{label}' holds no steady codes, so it gives no markers.")
            continue
        codes = line.astype(np.float64).clip(-(2**53), 2**53).astype(np.int64)
        if label in ("Status", "Trig1"):  # BioSemi: status bits on top, and open inputs read as 1
            codes &= 0xFFFF & ~(np.bitwise_and.reduce(codes) & 0xFF00)
        onsets = _onsets(codes)
        onsets = onsets[onsets > 0]  # a code that was there from the start is no event
        _, times = time_all(header.rate_hz, recorder_times(stream, file)[0])
        markers += zip(times[onsets].tolist(), map(str, codes[onsets].tolist()), strict=True)
    return markers


def _is_among(trigger: Marker, markers: list[Marker]) -> bool:
    time, code = trigger
    first, last = (bisect_left(markers, time + s, key=_time) for s in (-SAME_EVENT_S, SAME_EVENT_S))
    return any(code in spellings_of(text) for _, text in markers[first:last])
