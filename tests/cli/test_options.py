import json
import shutil

from typer.testing import CliRunner

from bci_app.cli.app import app
from tests.support import ROOT

RECORDING = ROOT / "tests" / "fixtures" / "format-1" / "recording.xdf"


def test_wildcards_need_no_shell_and_a_file_of_that_very_name_wins(tmp_path):
    for name in ("a[1].xdf", "a1.xdf"):
        shutil.copy(RECORDING, tmp_path / name)
    for given, meant in (("a?.xdf", "a1.xdf"), ("a[1].xdf", "a[1].xdf")):
        command = ["export", str(tmp_path / given), "--out", str(tmp_path / "bids"), "--json"]
        files = json.loads(CliRunner().invoke(app, command).stdout)["files"]
        assert [file["recording"] for file in files] == [str(tmp_path / meant)]
