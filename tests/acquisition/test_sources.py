import sys

import pytest

from bci_app.acquisition.outlets import open_outlet
from bci_app.acquisition.sources import Sources
from bci_app.core.errors import Refusal
from bci_app.core.settings import Amplifier
from bci_app.core.streams import StreamHeader


def test_on_windows_a_stream_of_64_bit_integers_is_refused(monkeypatch):
    outlet = open_outlet(StreamHeader("wide", "EEG", 2, 250, "int64", "wide-1"))
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(Refusal, match="64-bit integers"):
        Sources(Amplifier(stream="wide"))
    del outlet
