"""A screen that nobody sees, for simulated runs on a machine that has none."""

import contextlib
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator


def has_display() -> bool:
    return sys.platform in ("win32", "darwin") or bool(os.environ.get("DISPLAY"))


@contextlib.contextmanager
def virtual_display(size_px: tuple[int, int] = (1280, 720)) -> Iterator[str | None]:
    """Starts Xvfb and gives its display's name, or None where there is no Xvfb that works."""
    if shutil.which("Xvfb") is None:
        yield None
        return
    # With -terminate it outlives a killed parent only briefly.
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-terminate", "30"]
    command += ["-screen", "0", f"{size_px[0]}x{size_px[1]}x24"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, start_new_session=True
    ) as server:
        try:
            assert server.stdout
            number = server.stdout.readline().decode().strip()
            yield f":{number}" if number else None
        finally:
            server.terminate()
