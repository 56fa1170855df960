"""The signal as decoders get it: named columns in microvolts, at one rate."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from bci_app.core.errors import Refusal

# Gaze columns are in degrees, right and up positive. A photodiode keeps its own unit.
Kind = Literal["eeg", "eog", "gaze", "photodiode"]


@dataclass(frozen=True)
class Channels:
    labels: tuple[str, ...]
    kinds: tuple[Kind, ...]
    rate_hz: float
    stream: str = "EEG"

    def of_kind(self, kind: Kind) -> tuple[str, ...]:
        return tuple(label for label, k in zip(self.labels, self.kinds, strict=True) if k == kind)

    @property
    def eeg(self) -> tuple[str, ...]:
        return self.of_kind("eeg")

    def columns(self, labels: Iterable[str]) -> list[int]:
        return [self.labels.index(label) for label in labels]

    def only(self, labels: Iterable[str]) -> "Channels":
        labels = tuple(labels)
        kinds = tuple(self.kinds[column] for column in self.columns(labels))
        return Channels(labels, kinds, self.rate_hz, self.stream)

    def without(self, labels: Iterable[str]) -> "Channels":
        unwanted = set(labels)
        return self.only(label for label in self.labels if label not in unwanted)

    def require(self, labels: Iterable[str], who: str, way_out: str) -> None:
        """Refuse unless every label is here. `who` is the subject of the message."""
        missing = [label for label in labels if label not in self.labels]
        if missing:
            raise Refusal(
                f"{who} needs {listed(missing)}. Stream '{self.stream}' has {listed(self.eeg)}. "
                f"If those names are wrong, give the right ones with --labels or --rig. {way_out}"
            )


class Samples(Protocol):
    """A store of the columns of `Channels`: a ring buffer live, an array for a file."""

    def read(self, start: int, stop: int, columns: Sequence[int]) -> np.ndarray:
        """A copy of samples start to stop, shape (samples, columns)."""
        ...


@dataclass(frozen=True)
class ArraySamples:
    values: np.ndarray

    def read(self, start: int, stop: int, columns: Sequence[int]) -> np.ndarray:
        return self.values[start:stop].take(columns, axis=1)


def listed(labels: Iterable[str], most: int = 12) -> str:
    """Labels for a message: all of a few, the first of many."""
    labels = list(labels)
    more = f" and {len(labels) - most} more" if len(labels) > most else ""
    return ", ".join(labels[:most]) + more if labels else "none"
