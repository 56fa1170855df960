"""The online V-SAC session of Kelly et al. (2005)."""

from collections.abc import Iterator

from pydantic import Field

from bci_app.core.paradigm import Frames, Part
from paradigms.flicker_screen import FlickerScreen, FlickerSettings


class VsacSettings(FlickerSettings):
    letters_per_s: float = Field(2.0, ge=0.2, le=20, description="The pace of the letter streams")


class Vsac(FlickerScreen[VsacSettings]):
    Settings = VsacSettings

    def letter_schedule(self, side: int, seconds: float) -> list[str]:
        return self.random_letters(side, self.frames(1 / self.settings.letters_per_s), seconds)

    def parts(self) -> Iterator[Part]:
        yield from self.baselines()
        yield self.instructions
        yield from self.cued_trials(self.trial, self.balanced())

    def instructions(self) -> Frames[None]:
        text = (
            f"{self.eyes_instruction()}\n\nAttend to the letters on the arrow's side.\n"
            "Say each one in your mind, and count every Y or N."
        )
        if self.stage.online:
            heard = self.stage.has_sound
            text += (
                f"\n\nThe {'clicks speed up' if heard else 'bar grows'} as you near a selection."
            )
        yield from self.instruct(text)

    def trial(self, cue: str) -> Frames[None]:
        request = self.attention_request("".join(self.targets))
        yield from self.warn_and_cue(cue, request)
        outcome = yield from self.attend(cue, request)
        yield from self.conclude(cue, outcome, self.cross)
