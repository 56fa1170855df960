"""Attend to one of two rings. Alpha rises over the hemisphere on that side."""

from collections.abc import Generator, Iterator

import numpy as np

import bci_app as bci

CROSS = bci.Symbol("cross")
ARROWS = {"left": bci.Symbol("arrow-left"), "right": bci.Symbol("arrow-right")}
TICK, WRONG = bci.Symbol("tick"), bci.Symbol("wrong")
ATTEND = bci.Request("attend")  # tells the virtual participant what the instructions say


class RingSettings(bci.ParadigmSettings):
    eccentricity_deg: float = 8.0


class TwoRings(bci.Paradigm[RingSettings]):
    Settings = RingSettings

    def rings(self) -> list[bci.Disc]:
        x_deg = self.settings.eccentricity_deg
        return [bci.Disc(x, 0, 3, ring_deg=0.2) for x in (-x_deg, x_deg)]

    def shapes(self) -> list:
        return [CROSS, TICK, WRONG, *ARROWS.values(), *self.rings()]

    def parts(self) -> Iterator:
        yield lambda: self.instruct("Look at the cross. Attend to the ring on the arrow's side.")
        yield from self.cued_trials(self.trial, self.balanced())

    def trial(self, cue: str) -> Generator[bci.Scene, None, None]:
        yield from self.hold(bci.Scene((CROSS, *self.rings())), 1.0)
        yield from self.hold(bci.Scene((ARROWS[cue], *self.rings()), ATTEND), 0.5)
        attending = bci.Scene((CROSS, *self.rings()), ATTEND)
        self.begin_trial(cue)
        yield from self.hold(attending, self.settings.attend_s)
        outcome = yield from self.end_trial(attending)
        if outcome and self.stage.online:
            yield from self.hold(bci.Scene((TICK if outcome.decision == cue else WRONG,)), 1.0)


class BalanceSettings(bci.DecoderSettings):
    channels: tuple[str, str] = ("PO7", "PO8")


def balance(trial: bci.Trial) -> float:
    """The log ratio of alpha power at the left and the right electrode."""
    eeg = trial.read(0, trial.length)
    spectrum = np.fft.rfft((eeg - eeg.mean(axis=0)) * np.hanning(len(eeg))[:, None], axis=0)
    hz = np.fft.rfftfreq(len(eeg), 1 / trial.rate_hz)
    left, right = (np.abs(spectrum[(hz >= 8) & (hz <= 13)]) ** 2).sum(axis=0)
    return float(np.log(left / right))


class AlphaBalance(bci.Decoder[BalanceSettings]):
    Settings = BalanceSettings

    @classmethod
    def choose_channels(cls, offered: bci.Channels, settings: BalanceSettings) -> tuple[list, list]:
        offered.require(settings.channels, "Alpha balance", "Or set decoder.channels.")
        return list(settings.channels), []

    @classmethod
    def train(cls, data: bci.TrainingSet, settings: BalanceSettings) -> bci.Fit:
        sides = [[balance(t) for t in data.trials if t.cue == cue] for cue in cls.classes]
        return bci.Fit({"middle": np.array(np.mean([np.mean(side) for side in sides]))})

    def checkpoints(self) -> list[int]:
        return [self.setup.samples(self.setup.task.attend_s)]

    def steps(self, trial: bci.Trial) -> Iterator[bci.Step]:
        evidence = balance(trial) - float(self.fit.arrays["middle"])
        yield bci.Step(evidence, "left" if evidence > 0 else "right")
