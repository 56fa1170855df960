"""Gives the markers of other software their roles, as --event says."""

from collections.abc import Sequence
from fnmatch import fnmatchcase

from bci_app.core.errors import Refusal, suggest
from bci_app.core.events import ROLES, Event
from bci_app.recording.markers import Marker, marker_text, spellings_of


def parse_roles(assignments: Sequence[str]) -> list[tuple[str, str]]:
    """Role and pattern from each ROLE=PATTERN."""
    roles = []
    for assignment in assignments:
        role, _, pattern = assignment.partition("=")
        if not pattern:
            raise Refusal(f"--event takes ROLE=PATTERN, as in left=13Hz: '{assignment}'.")
        role = role.strip()
        if role.lower() not in ROLES:
            raise Refusal(f"--event {assignment}: '{role}' is no role. {suggest(role, ROLES)}")
        roles.append((role.lower(), marker_text(pattern)))
    return roles


def event_from(marker: Marker, roles: Sequence[tuple[str, str]]) -> Event:
    time, text = marker
    spellings = spellings_of(text)
    matching = {
        role
        for role, pattern in roles
        if any(spelling == pattern or fnmatchcase(spelling, pattern) for spelling in spellings)
    }
    if len(matching) > 1:
        raise Refusal(
            f"The marker '{text}' matches both {' and '.join(sorted(matching))}. "
            "Make the --event patterns narrower."
        )
    if matching:
        return Event(matching.pop(), time)
    text = spellings[-1]
    return Event(text.lower(), time) if text.lower() in ROLES else Event.from_marker(text, time)
