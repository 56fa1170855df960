"""Files of format version 1, made by this program from simulated EEG. They must always open."""

import json
from pathlib import Path

import numpy as np

from bci_app.core.presets import load_settings

FOLDER = Path(__file__).parent / "fixtures" / "format-1"


def test_the_settings_open():
    settings = load_settings(str(FOLDER / "settings.yaml"))
    assert (settings.paradigm.trials, settings.decoder.limit, settings.screen.width_cm) == (
        2,
        4,
        40,
    )


def test_the_recording_replays_exactly_with_its_own_model_and_with_the_file(bci):
    for model in ([], ["--model", FOLDER / "model.npz"]):
        result = bci.json("replay", FOLDER / "recording.xdf", "--verify", *model)
        assert result["verified"] and result["warnings"] == []
        assert [trial["decision"] for trial in result["trials"]] == ["right", "none"]


def test_the_model_is_arrays_and_json():
    with np.load(FOLDER / "model.npz", allow_pickle=False) as model:
        assert json.loads(str(model["header"]))["format_version"] == 1
        assert {"threshold", "weight"} < set(model)
