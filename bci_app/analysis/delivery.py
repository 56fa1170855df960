"""How many messages the closed loop got through, beside two ways that need no EEG."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Delivery:
    messages: int
    showings: int
    got_through: int  # reported rightly after any of their showings
    shown_once: int  # after the first
    random_repeats: float  # expected, had the same repeats gone to messages at random


def delivery(messages: Sequence[Sequence[bool]]) -> Delivery:
    """From whether each showing of each message was seen.

    For the random repeats, the messages swap their numbers of showings. A repeat of a message
    that has not got through then succeeds as often as such repeats did in this run.
    """
    first = [showings[0] for showings in messages]
    needed = [
        seen
        for showings in messages
        for index, seen in enumerate(showings)
        if index and not any(showings[:index])
    ] or first
    failure = 1 - sum(needed) / len(needed)
    rescued = sum(1 - failure ** (len(showings) - 1) for showings in messages) / len(messages)
    return Delivery(
        messages=len(messages),
        showings=sum(map(len, messages)),
        got_through=sum(map(any, messages)),
        shown_once=sum(first),
        random_repeats=sum(first) + first.count(False) * rescued,
    )
