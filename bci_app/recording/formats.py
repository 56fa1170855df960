"""Opens a file of any supported format as streams."""

from pathlib import Path

from bci_app.core.errors import Refusal
from bci_app.recording.stream_file import StreamFile
from bci_app.recording.xdf_reader import read_xdf


def read_streams(path: Path) -> StreamFile:
    try:
        with path.open("rb") as file:
            return read_xdf(file, path)
    except OSError as error:
        raise Refusal(f"Cannot read {path}: {error.strerror}. Check the path.") from error
