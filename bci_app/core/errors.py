"""The two errors that users see. Each names the cause and the way out."""

import difflib
from collections.abc import Iterable


class Refusal(Exception):
    """The input cannot be used. The command exits with status 2."""


class Failure(Exception):
    """A run or a check went wrong. The command exits with status 1."""


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or all of them when none is near."""
    known = sorted(known)
    nearest = difflib.get_close_matches(word, known, n=1)
    return f"Did you mean '{nearest[0]}'?" if nearest else f"Choose from: {', '.join(known)}."


def require_known_format(what: str, found: object, newest: int) -> None:
    """Refuse a stored format that this release cannot read."""
    text = str(found)
    if not (text.isascii() and text.isdigit() and len(text) < 10 and int(text) > 0):
        raise Refusal(f"{what} has the format version '{text:.20}', which should be 1, 2, …")
    if int(text) > newest:
        raise Refusal(
            f"{what} has format version {text}, and this program reads up to version {newest}. "
            "Update the program."
        )
