"""Reads every whole chunk of an XDF file, and says how much was not whole."""

import struct
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

import numpy as np

from bci_app.core.errors import Refusal
from bci_app.core.limits import MAX_CHUNK_BYTES, MEGABYTE
from bci_app.core.streams import StreamHeader
from bci_app.recording import xdf_chunks as xdf
from bci_app.recording.stream_file import Stream, StreamFile


@dataclass
class _Growing:
    header: StreamHeader
    numbers: bytearray = field(default_factory=bytearray)  # grows in place: no second copy
    texts: list[np.ndarray] = field(default_factory=list)
    stamps: bytearray = field(default_factory=bytearray)
    offsets: list[tuple[float, float, int]] = field(default_factory=list)
    last_stamp: float = 0.0
    closed: bool = False

    def add_samples(self, content: bytes) -> None:
        values, stamps = xdf.decode_samples(self.header, content, self.last_stamp)
        if not (np.abs(stamps) < 1e15).all():
            raise ValueError("a stamp is no time")
        if self.header.format == "string":
            self.texts.append(values)
        else:
            self.numbers += values.tobytes()
        self.stamps += stamps.tobytes()
        self.last_stamp = float(stamps[-1]) if len(stamps) else self.last_stamp

    def stream(self) -> Stream:
        width = self.header.channel_count
        if self.header.format == "string":
            values = np.concatenate([np.empty((0, width), object), *self.texts])
        else:
            values = np.frombuffer(self.numbers, self.header.dtype).reshape(-1, width)
        offsets = np.array(self.offsets).reshape(-1, 3)
        return Stream(self.header, values, np.frombuffer(self.stamps, "<f8"), offsets)


def read_xdf(file: BinaryIO, path: Path) -> StreamFile:
    size = file.seek(0, 2)
    file.seek(0)
    if file.read(4) != xdf.MAGIC:
        raise Refusal(f"{path} is not an XDF file. Check that it is the right one.")
    streams: dict[int, _Growing] = {}
    lost_bytes = 0
    while (start := file.tell()) < size:
        try:
            _add_chunk(streams, *_read_chunk(file, size))
        except (ValueError, struct.error):
            lost_bytes += _skip_to_boundary(file, start + 1) - start
    if not streams:
        raise Refusal(f"{path} ends before its first stream begins. There is nothing to recover.")
    warnings = []
    if lost_bytes:
        warnings.append(
            f"{lost_bytes:,} of {size:,} bytes are cut off or damaged; every whole chunk was read. "
            "`bci repair` writes a clean copy."
        )
    if not all(stream.closed for stream in streams.values()):
        warnings.append("The file has no footer: the recording was not ended properly.")
    return StreamFile([stream.stream() for stream in streams.values()], warnings)


def _read_chunk(file: BinaryIO, size: int) -> tuple[int, bytes]:
    start = file.tell()
    length, head = xdf.read_length(file.read(9), 0)
    if not 2 <= length <= min(size - start - head, MAX_CHUNK_BYTES):
        raise ValueError("the chunk is cut")
    file.seek(start + head)
    return int.from_bytes(file.read(2), "little"), file.read(length - 2)


def _add_chunk(streams: dict[int, _Growing], tag: int, content: bytes) -> None:
    if tag == xdf.FILE_HEADER or (tag, content) == (xdf.BOUNDARY, xdf.BOUNDARY_MARK):
        return
    (number,), content = struct.unpack_from("<I", content), content[4:]
    if tag == xdf.STREAM_HEADER and number not in streams:
        streams[number] = _Growing(StreamHeader.from_xml(content.decode(errors="replace"), number))
    elif number not in streams:
        raise ValueError("the chunk belongs to no stream")
    elif tag == xdf.SAMPLES:
        streams[number].add_samples(content)
    elif tag == xdf.CLOCK_OFFSET:
        time, offset = struct.unpack("<dd", content)
        if abs(time) < 1e15 and abs(offset) < 1e15:
            streams[number].offsets.append((time, offset, len(streams[number].stamps) // 8))
    elif tag == xdf.STREAM_FOOTER:
        streams[number].closed = True
    else:
        raise ValueError("unknown chunk")


def _skip_to_boundary(file: BinaryIO, start: int) -> int:
    """Go to just after the next boundary, or to the end, and return that place."""
    overlap = len(xdf.BOUNDARY_MARK) - 1
    while True:
        file.seek(start)
        block = file.read(MEGABYTE // 16)
        if (found := block.find(xdf.BOUNDARY_MARK)) >= 0:
            return file.seek(start + found + len(xdf.BOUNDARY_MARK))
        if len(block) <= overlap:
            return file.seek(0, 2)
        start += len(block) - overlap
