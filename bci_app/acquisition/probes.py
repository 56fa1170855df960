"""Listens to the programs that send probes. They may come and go."""

import contextlib
import threading
from collections.abc import Callable
from typing import NamedTuple

import pylsl

from bci_app.acquisition.inlet import OPEN_S, UNREACHABLE

LOOK_S = 0.25
MAX_SENDERS = 8


class Received(NamedTuple):
    sender: str  # the stream's unique id
    text: bytes
    stamp: float  # on the sender's clock
    offset_s: float  # from that clock to ours


class ProbeListener:
    """Each sender has a thread, which calls `on_probe`: one that stalls holds up no other."""

    def __init__(
        self, name: str, on_probe: Callable[[Received], None], on_note: Callable[[str], None]
    ) -> None:
        self.name, self.on_probe, self.on_note = name, on_probe, on_note
        self._stopping = threading.Event()
        self._senders: dict[str, threading.Thread] = {}
        self._finder = threading.Thread(target=self._find_senders, name="probes", daemon=True)

    def start(self) -> None:
        self._finder.start()

    def stop(self) -> None:
        self._stopping.set()
        for thread in (self._finder, *list(self._senders.values())):
            thread.join(OPEN_S)

    def _find_senders(self) -> None:
        resolver = pylsl.ContinuousResolver(forget_after=2.0)
        turned_away: set[str] = set()
        while not self._stopping.wait(LOOK_S):
            self._senders = {uid: t for uid, t in self._senders.items() if t.is_alive()}
            visible = {i.uid(): i for i in resolver.results() if i.name() == self.name}
            turned_away &= visible.keys()
            for uid in visible.keys() - self._senders.keys():
                if len(self._senders) < MAX_SENDERS:
                    thread = threading.Thread(target=self._listen, args=[visible[uid]], daemon=True)
                    thread.start()
                    self._senders[uid] = thread
                elif uid not in turned_away:
                    turned_away.add(uid)
                    self.on_note(f"{MAX_SENDERS} programs send probes, so another has to wait.")

    def _listen(self, info: pylsl.StreamInfo) -> None:
        uid = info.uid()
        inlet = pylsl.StreamInlet(info, recover=False, as_numpy=True)
        with contextlib.suppress(*UNREACHABLE):
            # Before the stream opens: a sender takes that as the sign that probes are heard.
            offset_s = inlet.time_correction(OPEN_S)
            inlet.open_stream(OPEN_S)
            self.on_note(f"Listening to '{self.name}' on {info.hostname()}.")
            while not self._stopping.is_set():
                sample, stamp = inlet.pull_sample(LOOK_S)
                if sample is not None:
                    with contextlib.suppress(*UNREACHABLE):
                        offset_s = inlet.time_correction(0.0)
                    text = sample[0] if isinstance(sample[0], bytes) else str(sample[0]).encode()
                    self.on_probe(Received(uid, text, stamp, offset_s))
