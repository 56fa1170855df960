"""The streams of a file, whatever its format."""

from dataclasses import dataclass, field

import numpy as np

from bci_app.core.streams import StreamHeader


@dataclass
class Stream:
    header: StreamHeader
    values: np.ndarray  # (samples, channels), as stored
    stamps: np.ndarray  # on its source's clock
    # One row a measurement: time on the source's clock, offset, samples in the file before it.
    clock_offsets: np.ndarray = field(default_factory=lambda: np.empty((0, 3)))


@dataclass
class StreamFile:
    streams: list[Stream]
    warnings: list[str] = field(default_factory=list)

    def named(self, name: str) -> Stream | None:
        return next((stream for stream in self.streams if stream.header.name == name), None)
