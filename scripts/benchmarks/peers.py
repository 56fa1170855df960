"""The peers of the delay benchmark. Each answers five times a second, as V-SAC does."""

import sys
import threading
import time

import numpy as np
import pylsl

STEP_S, WINDOW_S = 0.2, 4.0


def bare_relay(outlet: pylsl.StreamOutlet) -> None:
    (info,) = pylsl.resolve_byprop("name", "Bench")
    inlet, due = pylsl.StreamInlet(info, as_numpy=True), 0.0
    while True:
        values, stamps = inlet.pull_chunk(1.0, 512, min_samples=1)
        if len(stamps) and stamps[-1] >= due:
            outlet.push_sample([values[-1, 0]], stamps[-1])
            due = stamps[-1] + STEP_S


def on_mne_lsl(outlet: pylsl.StreamOutlet) -> None:
    from mne_lsl.stream import StreamLSL

    stream = StreamLSL(bufsize=WINDOW_S, name="Bench").connect(acquisition_delay=0.001)
    seconds = np.arange(round(WINDOW_S * stream.info["sfreq"])) / stream.info["sfreq"]
    basis = np.exp(-2j * np.pi * np.outer(seconds, (10, 12)))
    picks = [stream.ch_names.index(label) for label in ("O1", "O2", "Fz")]
    arrived, due = threading.Event(), 0.0

    def wake(data: np.ndarray, stamps: np.ndarray, info: object) -> tuple[np.ndarray, np.ndarray]:
        if stamps[-1] >= due:
            arrived.set()
        return data, stamps

    stream.add_callback(wake)
    while arrived.wait():
        arrived.clear()
        # The callback runs just before the buffer is updated, so the window may be a chunk old.
        while (window := stream.get_data(picks=picks))[1][-1] < due:
            time.sleep(0.0001)
        eeg, stamps = window
        left, right = np.abs((eeg[:2] - eeg[2]) @ basis).mean(axis=0) + 1e-12
        outlet.push_sample([np.log(left / right)], stamps[-1])
        due = stamps[-1] + STEP_S


if __name__ == "__main__":
    evidence = pylsl.StreamInfo("bci-evidence", "Control", 1, 0, "double64", "peer")
    {"bare": bare_relay, "mne-lsl": on_mne_lsl}[sys.argv[1]](pylsl.StreamOutlet(evidence))
