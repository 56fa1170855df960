"""A stand-in amplifier: noise on real LSL. Each line on its input stops or restarts the samples."""

import argparse
import sys
import threading
import time

import numpy as np
import pylsl

from bci_app.acquisition.outlets import open_outlet
from bci_app.core.streams import StreamHeader

parser = argparse.ArgumentParser()
parser.add_argument("--labels", default="O1,O2,Fz,Count")
parser.add_argument("--unix-time", action="store_true")
options = parser.parse_args()

RATE = 256
labels = tuple(options.labels.split(","))
outlet = open_outlet(StreamHeader("Amp", "EEG", len(labels), RATE, "float32", "amp-1", labels))
flowing = True


def obey():
    global flowing
    for _ in sys.stdin:
        flowing = not flowing


listener = threading.Thread(target=obey, daemon=True)
listener.start()
now = time.time if options.unix_time else pylsl.local_clock
rng, start, sent = np.random.default_rng(0), now(), 0
while listener.is_alive():
    time.sleep(0.02)
    numbers = np.arange(sent, int((now() - start) * RATE))
    if flowing and len(numbers):
        values = rng.normal(0, 10, (len(numbers), len(labels)))
        values[:, -1] = numbers
        outlet.push_chunk(values, start + numbers[-1] / RATE)
    sent += len(numbers)
