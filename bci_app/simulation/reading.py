"""How the virtual participant notices targets, and reports them."""

import math

import numpy as np

from bci_app.core.scene import Scene, Text
from bci_app.simulation.drive import Drive, Track, bump
from bci_app.simulation.people import Person

P3_SPREAD = 0.3  # from target to target, as a share

# The time constant of reading a letter, by how many of its two neighbours in time mask it.
READING_S = (0.015, 0.035, 0.05)
SIDE_SEEN_SHARE = 0.85  # of the slow targets in an attended stream to one side
GUESS_SHARE = 0.1  # of missed targets: a letter is typed all the same
TYPING_S = 0.6
MARK_KEYS = {".": "period", ",": "comma"}


class Reader:
    def __init__(self, person: Person, drive: Drive, rng: np.random.Generator) -> None:
        self.person, self.drive, self.rng = person, drive, rng
        self._action = "rest"
        self._texts: set[Text] = set()
        self._count = 0
        self._item = ""  # at the centre now
        self._target: tuple[float, bool] | None = None  # if it is one: since when, and if masked
        self._letter = ""  # the target that it has read in this stream
        self._mark = ""

    def see(self, scene: Scene, time: float, side: int) -> list[tuple[float, str]]:
        """The keys to press, each with its time. `side` is -1, 1, or 0 when attending neither."""
        request, began = scene.request, scene.request.action != self._action
        texts = {shape for shape in scene.shapes if isinstance(shape, Text)}
        new, self._texts, self._action = texts - self._texts, texts, request.action
        if began and request.action in ("attend", "read"):
            self._count, self._letter, self._mark = 0, "", ""
        for text in new:
            is_target = len(text.text) == 1 and text.text in request.targets
            if is_target and text.x_deg * side > 0 and self.rng.random() < SIDE_SEEN_SHARE:
                self._notice(time)
        reading = request.action == "read" and self.person.attends
        self._read(
            min((t.text for t in texts), default="") if reading else "", request.targets, time
        )
        keys = self._report(request.action, request.targets) if began else []
        return [(time + TYPING_S, key) for key in keys]

    def _read(self, item: str, targets: str, time: float) -> None:
        """Whether a target was read is settled when it goes, by how long it stayed."""
        if item == self._item:
            return
        if self._target:
            onset, masked_before = self._target
            needed_s = READING_S[masked_before + bool(item)]
            if self.rng.random() > math.exp((onset - time) / needed_s):
                self._letter = self._item
                self._notice(onset)
        self._target = (time, bool(self._item)) if item and item in targets else None
        self._item, self._mark = item, item or self._mark

    def _notice(self, time: float) -> None:
        self._count += 1
        peak_s, dip = self.rng.normal(0.45, 0.04), self.person.alpha_dip
        peak_uv = self.person.p3_uv * max(0.0, self.rng.normal(1, P3_SPREAD))
        self.drive.add_wave(Track.P3, time, 1.0, lambda s: peak_uv * bump(s, peak_s, 0.09))
        self.drive.add_wave(Track.ALPHA_DIP, time, 1.3, lambda s: dip * bump(s, 0.65, 0.2))

    def _report(self, action: str, targets: str) -> list[str]:
        if action == "type-count":
            return [*str(self._count), "return"]
        if action == "type-letter":
            guess = self.rng.choice(list(targets)) if self.rng.random() < GUESS_SHARE else "space"
            return [(self._letter or str(guess)).lower()]
        if action == "type-mark":
            return [MARK_KEYS.get(self._mark) or str(self.rng.choice(list(MARK_KEYS.values())))]
        return []
