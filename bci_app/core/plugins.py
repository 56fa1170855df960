"""Finds paradigms and decoders through entry points, so that a lab can add its own."""

import functools
from importlib.metadata import EntryPoint, entry_points
from typing import Any, Literal

from bci_app.core.errors import Refusal, suggest

PluginKind = Literal["paradigm", "decoder"]


@functools.cache
def installed(kind: PluginKind) -> dict[str, EntryPoint]:
    return {point.name: point for point in entry_points(group=f"bci_app.{kind}s")}


def load_plugin(kind: PluginKind, name: str) -> Any:
    """The class that is installed under this name."""
    if name not in installed(kind):
        raise Refusal(f"No {kind} named '{name}' is installed. {suggest(name, installed(kind))}")
    return installed(kind)[name].load()
