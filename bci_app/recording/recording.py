"""A recording as decoders and analyses need it: channels, samples, and events placed on them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from bci_app.core.channels import Channels, listed
from bci_app.core.errors import Refusal
from bci_app.core.events import GAP, LABEL, Event, PlacedEvent
from bci_app.core.settings import Amplifier, Eyes
from bci_app.core.streams import OWN_PREFIX, choose_eeg, choose_eye_streams, found
from bci_app.dsp.align import hold_latest
from bci_app.dsp.clock import SampleClock, time_all
from bci_app.dsp.layout import Layout, all_channels, eeg_layout, eye_layout
from bci_app.recording.clock_sync import recorder_times
from bci_app.recording.markers import Marker, event_from, markers_of
from bci_app.recording.run_info import ALIGNED_NAME, MARKERS
from bci_app.recording.run_log import RunLog
from bci_app.recording.stream_file import Stream, StreamFile

MISPLACED_S = 0.2  # less than one chunk, and more than two sample clocks ever disagree


@dataclass(frozen=True)
class FileSamples:
    """Converts on reading, so that a long recording is in memory once."""

    raw: np.ndarray
    layout: Layout
    extra: np.ndarray  # from the eye streams: the columns after the layout's

    def read(self, start: int, stop: int, columns: Sequence[int]) -> np.ndarray:
        if max(columns, default=0) < len(self.layout.columns):
            return self.layout.convert(self.raw[start:stop], columns)
        block = np.hstack((self.layout.convert(self.raw[start:stop]), self.extra[start:stop]))
        return block.take(columns, axis=1)


@dataclass
class Recording:
    path: Path
    channels: Channels
    samples: FileSamples
    times: np.ndarray  # of every sample, by the sample clock
    rate_hz: float  # the true rate
    events: list[PlacedEvent]  # in the order in which a decoder gets them
    markers: Counter[str]  # as spelled in the file
    log: RunLog | None  # only our own recordings have one
    warnings: list[str] = field(default_factory=list)

    @property
    def count(self) -> int:
        return len(self.times)

    @property
    def simulated(self) -> bool:
        return bool(self.log and self.log.info.participant) or self.channels.stream.startswith(
            "virtual-"
        )

    def later_cues(self) -> dict[str, str]:
        """The true role of each probe that was labelled afterwards, by its id."""
        labels = (placed.event.data for placed in self.events if placed.name == LABEL)
        return {str(data.get("id")): str(data.get("cue")) for data in labels}


def read_markers(file: StreamFile) -> tuple[list[Marker], list[str]]:
    """The markers of every marker stream in time order, and warnings about them."""
    markers, warnings = [], []
    for stream in file.streams:
        name = stream.header.name
        if stream.header.is_markers and (name == MARKERS.name or not name.startswith(OWN_PREFIX)):
            times, clock_warnings = recorder_times(stream)
            found_markers, marker_warnings = markers_of(stream, times)
            markers += found_markers
            warnings += clock_warnings + marker_warnings
    return sorted(markers, key=lambda marker: marker[0]), warnings


def assemble(
    path: Path,
    file: StreamFile,
    log: RunLog | None,
    amplifier: Amplifier,
    eyes: Eyes,
    roles: Sequence[tuple[str, str]] = (),
) -> Recording:
    eeg = file.streams[0] if log else _eeg_stream(path, file, amplifier.stream)
    if len(eeg.stamps) < 2:
        raise Refusal(f"Stream '{eeg.header.name}' in {path} has no samples to decode.")
    stamps, warnings = recorder_times(eeg)
    clock, times = time_all(eeg.header.rate_hz, stamps)
    markers, marker_warnings = read_markers(file)
    if log:
        channels, samples = _recorded_signal(file, log, amplifier)
    else:
        channels, samples = _foreign_signal(file, eeg, clock, times, amplifier, eyes, warnings)
    warnings = [*file.warnings, *warnings, *marker_warnings, *samples.layout.notes]
    warnings += _clock_warnings(clock)
    if log and not roles and _still_in_place(log, clock, times, amplifier.delay_s):
        events = log.events
    else:
        if log and not roles:
            warnings.append("Events were placed by their times, not where the run recorded them.")
        events = _place([event_from(m, roles) for m in markers], clock, times, amplifier.delay_s)
    if markers and not any(times[0] <= time <= times[-1] for time, _ in markers):
        warnings.append(
            "No marker falls within the EEG: the streams seem to be on different clocks."
        )
    counts = Counter(text for _, text in markers)
    return Recording(path, channels, samples, times, clock.rate_hz, events, counts, log, warnings)


def _eeg_stream(path: Path, file: StreamFile, wanted: str | None) -> Stream:
    filled = [stream for stream in file.streams if len(stream.stamps)]
    header = choose_eeg([stream.header for stream in filled], wanted)
    if header is None:
        what = f"signal stream '{wanted}'" if wanted else "EEG stream"
        everything = found([stream.header for stream in file.streams])
        raise Refusal(f"{path} has no {what} with samples. {everything} Choose with --stream.")
    return next(stream for stream in filled if stream.header is header)


def _recorded_signal(
    file: StreamFile, log: RunLog, amplifier: Amplifier
) -> tuple[Channels, FileSamples]:
    eeg, channels, layout = file.streams[0], log.info.channels, log.info.layout
    eye_columns = slice(len(layout.labels), None)
    labels, kinds = channels.labels[eye_columns], channels.kinds[eye_columns]
    extra = np.full((len(eeg.stamps), len(labels)), np.nan, np.float32)
    # After damage in the middle its rows no longer match the EEG's, and the eyes go unchecked.
    aligned = file.named(ALIGNED_NAME)
    if aligned and -2 * channels.rate_hz < len(aligned.values) - len(extra) <= 0:
        extra[: len(aligned.values)] = aligned.values
    recorded = Amplifier.model_validate(log.info.settings["amplifier"])
    if any(
        getattr(amplifier, k) != getattr(recorded, k) for k in ("labels", "microvolts_per_unit")
    ):
        layout = eeg_layout(eeg.header, eeg.values, channels.rate_hz, amplifier)
        channels = replace(
            channels, labels=(*layout.labels, *labels), kinds=(*layout.kinds, *kinds)
        )
    return channels, FileSamples(eeg.values, layout, extra)


def _foreign_signal(
    file: StreamFile,
    eeg: Stream,
    clock: SampleClock,
    times: np.ndarray,
    amplifier: Amplifier,
    eyes: Eyes,
    warnings: list[str],
) -> tuple[Channels, FileSamples]:
    layouts = [eeg_layout(eeg.header, eeg.values, clock.nominal_hz, amplifier)]
    others = [stream for stream in file.streams if stream is not eeg and len(stream.stamps)]
    extra = [np.empty((len(times), 0), np.float32)]
    headers = [stream.header for stream in others]
    for kind, header in choose_eye_streams(
        headers, amplifier.eog_stream, amplifier.gaze_stream
    ).items():
        stream = next(stream for stream in others if stream.header is header)
        layouts.append(eye_layout(kind, header, stream.values, eyes))
        stamps, clock_warnings = recorder_times(stream)
        extra.append(hold_latest(stamps, layouts[-1].convert(stream.values), times))
        warnings += clock_warnings + layouts[-1].notes
    channels = all_channels(layouts, clock.nominal_hz, eeg.header.name)
    return channels, FileSamples(eeg.values, layouts[0], np.hstack(extra))


def _clock_warnings(clock: SampleClock) -> list[str]:
    warnings = []
    if abs(clock.stated_hz / clock.rate_hz - 1) > 0.001:
        warnings.append(
            f"The EEG states {clock.stated_hz:g} Hz and runs at {clock.rate_hz:.2f} Hz, "
            "which is used."
        )
    if clock.gaps:
        gaps = (f"{gap.seconds:.2f} s at {gap.sample / clock.rate_hz:.1f} s" for gap in clock.gaps)
        warnings.append(f"The EEG has gaps, which void the trials they touch: {listed(gaps, 5)}.")
    return warnings


def _positions(
    events: Sequence[Event], clock: SampleClock, times: np.ndarray, delay_s: float
) -> np.ndarray:
    """Fractional sample numbers. An event in a gap goes to the first sample after it."""
    wanted = np.array([event.time for event in events]) + delay_s
    before = (np.searchsorted(np.maximum.accumulate(times), wanted, "right") - 1).clip(min=0)
    fraction = (wanted - times[before]) * clock.rate_hz
    return before + np.where(before < len(times) - 1, fraction.clip(max=1), fraction)


def _place(
    events: Sequence[Event], clock: SampleClock, times: np.ndarray, delay_s: float
) -> list[PlacedEvent]:
    positions = _positions(events, clock, times, delay_s).tolist()
    located = list(zip(events, positions, strict=True))
    located += [(Event(GAP, times[g.sample], {"seconds": g.seconds}), g.sample) for g in clock.gaps]
    return [
        PlacedEvent(event, position, min(max(0, round(position) - 1), len(times)), clock.rate_hz)
        for event, position in sorted(located, key=lambda pair: pair[1])
    ]


def _still_in_place(log: RunLog, clock: SampleClock, times: np.ndarray, delay_s: float) -> bool:
    """False when samples have gone missing since the run, or the delay has been changed."""
    if delay_s != log.info.settings["amplifier"]["delay_s"]:
        return False
    if len(clock.gaps) <= sum(placed.name == GAP for placed in log.events):
        return True
    now = _positions([placed.event for placed in log.events], clock, times, delay_s)
    then = np.array([placed.position for placed in log.events])
    return not (np.abs(now - then) > MISPLACED_S * clock.rate_hz).any()
