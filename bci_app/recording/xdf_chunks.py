"""The chunks of the XDF format, as bytes: both ways."""

import struct

import numpy as np

from bci_app.core.streams import StreamHeader

MAGIC = b"XDF:"
FILE_HEADER, STREAM_HEADER, SAMPLES, CLOCK_OFFSET, BOUNDARY, STREAM_FOOTER = range(1, 7)
BOUNDARY_MARK = bytes.fromhex("43a546dccbf5410fb30ed5467383cbe4")


def chunk(tag: int, content: bytes, stream: int | None = None) -> bytes:
    head = struct.pack("<H", tag) + (b"" if stream is None else struct.pack("<I", stream))
    return _length(len(head) + len(content)) + head + content


def encode_samples(header: StreamHeader, values: np.ndarray, stamps: np.ndarray) -> bytes:
    """`values` is (samples, channels), of text for a string stream. Every sample has its stamp."""
    if header.format != "string":
        rows = np.empty(len(stamps), _stamped_row(header))
        rows["stamp_bytes"], rows["stamp"], rows["values"] = 8, stamps, values
        return _length(len(rows)) + rows.tobytes()
    parts = [_length(len(stamps))]
    for stamp, row in zip(stamps, values, strict=True):
        parts.append(struct.pack("<Bd", 8, stamp))
        for text in row:
            encoded = text.encode(errors="replace")
            parts += [_length(len(encoded)), encoded]
    return b"".join(parts)


def decode_samples(
    header: StreamHeader, content: bytes, last_stamp: float
) -> tuple[np.ndarray, np.ndarray]:
    """Values and stamps. Raises ValueError unless the content is exactly the samples it claims."""
    count, at = read_length(content, 0)
    is_text = header.format == "string"
    row_bytes = header.channel_count * (2 if is_text else header.dtype.itemsize)
    if count * (1 + row_bytes) > len(content) - at:
        raise ValueError("more samples are claimed than there are")
    if not is_text and count * (9 + row_bytes) == len(content) - at:
        rows = np.frombuffer(content, _stamped_row(header), offset=at)
        if (rows["stamp_bytes"] == 8).all():
            return rows["values"], rows["stamp"]
    stamps, cells = np.empty(count), list[bytes]()
    period_s = 1 / header.rate_hz if header.rate_hz else 0.0
    for i in range(count):
        stamp_bytes = content[at : at + 1]
        if stamp_bytes == b"\x08" and at + 9 <= len(content):
            (last_stamp,), at = struct.unpack_from("<d", content, at + 1), at + 9
        elif stamp_bytes == b"\x00":
            last_stamp, at = last_stamp + period_s, at + 1
        else:
            raise ValueError("a sample has no valid stamp")
        stamps[i] = last_stamp
        for _ in range(header.channel_count if is_text else 1):
            size, at = read_length(content, at) if is_text else (row_bytes, at)
            cells.append(content[at : at + size])
            at += size
    if at != len(content):
        raise ValueError("the samples do not fill their chunk")
    if is_text:
        values = np.array([cell.decode(errors="replace") for cell in cells], object)
    else:
        values = np.frombuffer(b"".join(cells), header.dtype)
    return values.reshape(count, header.channel_count), stamps


def read_length(content: bytes, at: int) -> tuple[int, int]:
    """A variable-length integer, and where it ends."""
    size = content[at] if at < len(content) else 0
    if size not in (1, 4, 8) or at + 1 + size > len(content):
        raise ValueError("not a length")
    return int.from_bytes(content[at + 1 : at + 1 + size], "little"), at + 1 + size


def _length(number: int) -> bytes:
    size = 1 if number < 1 << 8 else 4 if number < 1 << 32 else 8
    return bytes([size]) + number.to_bytes(size, "little")


def _stamped_row(header: StreamHeader) -> np.dtype:
    values = ("values", header.dtype, (header.channel_count,))
    return np.dtype([("stamp_bytes", "u1"), ("stamp", "<f8"), values])
