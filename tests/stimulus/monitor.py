import math

import numpy as np


class Monitor:
    """A screen on a virtual clock. Without a refresh rate a flip just takes its time."""

    def __init__(self, refresh_hz=None, flip_s=0.001):
        self.refresh_hz, self.flip_s, self.now = refresh_hz, flip_s, 0.0
        self.rng = np.random.default_rng(0)

    def sleep(self, seconds):
        self.now += seconds

    def flip(self):
        self.now += self.flip_s
        if self.refresh_hz:
            self.now = math.ceil(self.now * self.refresh_hz) / self.refresh_hz
        return self.now + self.rng.normal(0, 0.0001)
