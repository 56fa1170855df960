"""The feedback clicks and the tone."""

from typing import Any

import numpy as np

from bci_app.core.scene import Scene
from bci_app.core.settings import Sound

BLOCK_S = 0.02
CLICK_S, CLICK_HZ = 0.004, 2000.0
SECOND_CLICK = 0.2  # where in each loop the second of the two clicks falls
TONE_S, TONE_HZ = 0.4, 660.0


class Synthesiser:
    def __init__(self, rate_hz: float, volume: float) -> None:
        self.rate_hz, self.volume = rate_hz, volume
        self._scene = Scene()
        self._loop = 0.0  # 0 to 1 through the double click
        self._tones_asked = self._tones_begun = 0
        self._tone_s = TONE_S

    def follow(self, scene: Scene) -> None:
        self._tones_asked += scene.tone and not self._scene.tone
        self._scene = scene

    def render(self, count: int) -> np.ndarray:
        """The next samples, shape (count, 2)."""
        scene, seconds = self._scene, np.arange(count) / self.rate_hz
        stereo = np.zeros((count, 2))
        if scene.clicks_per_s:
            loop = (self._loop + seconds * scene.clicks_per_s) % 1
            since_s = np.where(loop < SECOND_CLICK, loop, loop - SECOND_CLICK) / scene.clicks_per_s
            gains = np.clip([1 - 0.7 * scene.pan, 1 + 0.7 * scene.pan], 0, 1)
            stereo += np.outer(_burst(since_s, CLICK_S, CLICK_HZ), gains)
        self._loop = (
            (self._loop + count / self.rate_hz * scene.clicks_per_s) % 1 * bool(scene.clicks_per_s)
        )
        if self._tones_begun < self._tones_asked:
            self._tones_begun, self._tone_s = self._tones_asked, 0.0
        if self._tone_s < TONE_S:
            stereo += _burst(self._tone_s + seconds, TONE_S, TONE_HZ)[:, None]
            self._tone_s += count / self.rate_hz
        return self.volume * stereo.clip(-1, 1)


def _burst(seconds: np.ndarray, length_s: float, hz: float) -> np.ndarray:
    envelope = np.sin(np.pi * seconds / length_s) * (seconds < length_s)
    return envelope * np.sin(2 * np.pi * hz * seconds)


class NoSound(Exception):
    """Says why."""


class Speaker:
    def __init__(self, settings: Sound) -> None:
        try:
            import sounddevice  # raises where PortAudio is missing

            device = _output_device(sounddevice, settings.device)
            rate_hz = device["default_samplerate"]
            self.synthesiser = Synthesiser(rate_hz, settings.volume)
            self._stream = sounddevice.OutputStream(
                rate_hz,
                round(BLOCK_S * rate_hz),
                device["index"],
                channels=min(2, device["max_output_channels"]),
                latency=4 * BLOCK_S,
                callback=self._fill,
            )
            self._stream.start()
        except Exception as error:  # OSError, ValueError, or PortAudio's own, if that imported
            raise NoSound(str(error)) from error

    def close(self) -> None:
        self._stream.close()

    def _fill(self, out: np.ndarray, count: int, time: Any, status: Any) -> None:
        out[:] = self.synthesiser.render(count)[:, : out.shape[1]]


def _output_device(sounddevice: Any, name: str | None) -> dict[str, Any]:
    """The first that fits: Windows lists each device once for every audio interface."""
    outputs = [device for device in sounddevice.query_devices() if device["max_output_channels"]]
    fitting = [device for device in outputs if (name or "").lower() in device["name"].lower()]
    if not fitting:
        raise ValueError(f"no output device is called '{name}'" if outputs else "no output device")
    return dict(fitting[0] if name else sounddevice.query_devices(kind="output"))
