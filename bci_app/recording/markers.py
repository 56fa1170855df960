"""Turns the marker streams of other software into events."""

from collections.abc import Sequence
from fnmatch import fnmatchcase

import numpy as np

from bci_app.core.errors import Refusal, suggest
from bci_app.core.events import ROLES, Event
from bci_app.core.limits import MAX_MARKER_CHARS, MAX_MARKERS_PER_S
from bci_app.recording.stream_file import Stream

Marker = tuple[float, str]  # time and text


def marker_text(value: object) -> str:
    """One spelling for a number: 1, 1.0 and 1.000000 are the same marker."""
    text = str(value).strip()
    try:
        number = float(text)
    except ValueError:
        return text
    if "_" in text or text.isdigit():
        return text
    return str(int(number)) if number.is_integer() else str(number)


def markers_of(stream: Stream, times: np.ndarray) -> tuple[list[Marker], list[str]]:
    """The stream's markers, and warnings about those that were left out."""
    name, values = stream.header.name, stream.values
    if stream.header.format != "string" and stream.header.rate_hz and (values == 0).mean() > 0.5:
        # A code that is sampled regularly marks an event only where it changes.
        onsets = (values[:, 0] != 0) & np.r_[True, values[1:, 0] != values[:-1, 0]]
        values, times = values[onsets], times[onsets]
    if len(times) > MAX_MARKERS_PER_S * (1 + np.ptp(times) if len(times) else 1):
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


def parse_roles(assignments: Sequence[str]) -> list[tuple[str, str]]:
    """Role and pattern from each ROLE=PATTERN."""
    roles = []
    for assignment in assignments:
        role, _, pattern = assignment.partition("=")
        if not pattern:
            raise Refusal(f"--event takes ROLE=PATTERN, as in left=13Hz: '{assignment}'.")
        if role.lower() not in ROLES:
            raise Refusal(f"--event {assignment}: '{role}' is no role. {suggest(role, ROLES)}")
        roles.append((role.lower(), marker_text(pattern)))
    return roles


def event_from(marker: Marker, roles: Sequence[tuple[str, str]]) -> Event:
    time, text = marker
    matching = {role for role, pattern in roles if text == pattern or fnmatchcase(text, pattern)}
    if len(matching) > 1:
        raise Refusal(
            f"The marker '{text}' matches both {' and '.join(sorted(matching))}. "
            "Make the --event patterns narrower."
        )
    if matching:
        return Event(matching.pop(), time)
    return Event(text.lower(), time) if text.lower() in ROLES else Event.from_marker(text, time)
