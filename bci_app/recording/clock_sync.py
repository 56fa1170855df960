"""Moves a stream's stamps from its source's clock to the recorder's."""

import numpy as np

from bci_app.recording.stream_file import Stream

RESTART_S = 1.0  # an offset that jumps by more belongs to another clock
UNIX_TIME_S = 1e9  # LSL time is a computer's uptime, and never gets here


def recorder_times(stream: Stream) -> tuple[np.ndarray, list[str]]:
    """The stamps on the recorder's clock, and warnings about them."""
    stamps, name = stream.stamps, stream.header.name
    times, offsets, counts = stream.clock_offsets.T
    if not len(stamps) or not len(times):
        return stamps, []
    warnings = []
    if stamps[0] > UNIX_TIME_S > times[0]:
        stamps = stamps + _unix_to_lsl_s(stream)
        warnings.append(
            f"Stream '{name}' is stamped in Unix time. It was mapped to LSL time by the file's "
            "clock measurements, which may leave it up to half a second off the other streams."
        )
    clocks = np.r_[0, np.cumsum(np.abs(np.diff(offsets)) > RESTART_S)]
    if clocks[-1] == 0:
        return stamps + _offset_line(times, offsets, stamps), warnings
    # A sample belongs to the measurement before or after it in the file, whichever is nearer.
    after = np.searchsorted(counts, np.arange(len(stamps)), "right").clip(max=len(times) - 1)
    before = (after - 1).clip(min=0)
    nearer_before = np.abs(times[before] - stamps) < np.abs(times[after] - stamps)
    clock_of_sample = clocks[np.where(nearer_before, before, after)]
    synced = stamps.copy()
    for clock in np.unique(clock_of_sample):
        mine, measured = clock_of_sample == clock, clocks == clock
        synced[mine] += _offset_line(times[measured], offsets[measured], stamps[mine])
    if clock_of_sample[0] != clock_of_sample[-1]:
        warnings.append(f"The clock of stream '{name}' restarted; each part was mapped on its own.")
    return synced, warnings


def _offset_line(times: np.ndarray, offsets: np.ndarray, stamps: np.ndarray) -> np.ndarray:
    """A line through the offsets, by medians, so that a bad measurement does no harm."""
    half = len(times) // 2
    spans = times[len(times) - half :] - times[:half]
    slope = 0.0
    if half >= 2 and (spans > 0).all():
        slope = float(np.median((offsets[len(times) - half :] - offsets[:half]) / spans))
    return np.median(offsets - slope * (times - times[0])) + slope * (stamps - times[0])


def _unix_to_lsl_s(stream: Stream) -> float:
    """A sample that is in the file before a clock measurement was taken before it."""
    times, _, counts = stream.clock_offsets.T
    among = (counts > 0) & (counts < len(stream.stamps))
    if not among.any():
        return float(times[0] - stream.stamps[0])
    return float(np.min(times[among] - stream.stamps[counts[among].astype(int) - 1]))
