"""Moves a stream's stamps from its source's clock to the recorder's."""

import numpy as np

from bci_app.recording.stream_file import Stream, StreamFile

RESTART_S = 1.0  # an offset that jumps by more belongs to another clock
BOOT_S = 30.0  # a computer that restarts has been up for longer
SHORTEST_SPAN_S = 0.1  # measurements closer together than this show no drift
UNIX_TIME_S = 1e9  # LSL time is a computer's uptime, and never gets here


def recorder_times(stream: Stream, file: StreamFile) -> tuple[np.ndarray, list[str]]:
    """The stamps of one of the file's streams on the recorder's clock, and warnings about them."""
    if not len(stream.stamps):
        return stream.stamps, []
    if not _in_unix_time(stream):
        return _by_offsets(stream)
    said = f"Stream '{stream.header.name}' is stamped in Unix time"
    # One shift for all such streams, which keeps them exactly in step with each other.
    unix = [other for other in file.streams if _in_unix_time(other)]
    bounds_s = np.concatenate([_shift_bounds_s(other) for other in unix])
    shift_s = float(bounds_s.min()) if len(bounds_s) else 0.0
    if len(unix) == sum(len(other.stamps) > 0 for other in file.streams):
        stamps = stream.stamps + shift_s if shift_s else _by_offsets(stream)[0]
        return stamps, [f"{said}. So are all the others, and they stay in step."]
    if not shift_s:
        return stream.stamps, [f"{said}, and nothing in the file relates that to LSL time."]
    return stream.stamps + shift_s, [
        f"{said}. It was mapped to LSL time by the file's clock measurements, which may leave it "
        "up to half a second off the other streams."
    ]


def _in_unix_time(stream: Stream) -> bool:
    """False too where the measured offsets already lead from Unix time to LSL time."""
    if not len(stream.stamps) or stream.stamps[0] < UNIX_TIME_S:
        return False
    return not (stream.clock_offsets[:, 1] < -UNIX_TIME_S / 2).any()


def _shift_bounds_s(stream: Stream) -> np.ndarray:
    """A sample that is in the file before a clock measurement was taken before it."""
    times, offsets, counts = stream.clock_offsets.T
    usable = (counts > 0) & (times < UNIX_TIME_S)
    return (times + offsets)[usable] - stream.stamps[counts[usable].astype(int) - 1]


def _by_offsets(stream: Stream) -> tuple[np.ndarray, list[str]]:
    stamps, name = stream.stamps, stream.header.name
    if not len(stream.clock_offsets):
        return stamps, []
    times, offsets, counts = _without_strays(stream.clock_offsets).T
    warnings: list[str] = []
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
    if half >= 2 and (spans > SHORTEST_SPAN_S).all():
        slope = float(np.median((offsets[len(times) - half :] - offsets[:half]) / spans))
    return np.median(offsets - slope * (times - times[0])) + slope * (stamps - times[0])


def _without_strays(measurements: np.ndarray) -> np.ndarray:
    """Leaves out single wild offsets, which would pass for a restart of the clock."""
    if len(measurements) < 3:
        return measurements
    times, offsets, _ = measurements.T
    jumps_s = np.abs(np.diff(offsets))
    jumps = jumps_s > RESTART_S
    # At a restart the source's time jumps against the offset, and the recorder's runs on.
    restarts = (jumps_s > BOOT_S) & (np.abs(np.diff(times + offsets)) < jumps_s / 2)
    alone = np.r_[True, jumps] & np.r_[jumps, True]
    stray = alone & ~(np.r_[False, restarts] | np.r_[restarts, False])
    return measurements if stray.all() else measurements[~stray]
