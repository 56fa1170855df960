import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci_app.core.channels import Channels
from bci_app.core.errors import Refusal
from bci_app.core.limits import MAX_MODEL_BYTES
from bci_app.core.presets import load_settings
from bci_app.decoders.model import Header, Model, load_model, model_from_bytes

HEADER = Header(
    decoder="vsac", channels=("O1", "O2"), rate_hz=256, flicker_hz=(10, 12), simulated=False,
    settings=load_settings().model_dump(mode="json"), notes=["Größe 日本"],
)  # fmt: skip
ARRAYS = {
    "weight": np.array(0.5),
    "columns": np.asfortranarray(np.arange(6).reshape(2, 3)),
    "none": np.empty((0, 4), np.float32),
    "phases": np.array([1j]),
    "used": np.array([True, False]),
    "sites": np.array(["O1", "PO8"]),
}
MODEL = Model(HEADER, ARRAYS)
CONTENT = MODEL.to_bytes()


def with_entry(name, content):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(CONTENT)) as old, zipfile.ZipFile(file, "w") as new:
        for entry in {*old.namelist(), name}:
            new.writestr(entry, content if entry == name else old.read(entry))
    return file.getvalue()


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def assert_is_the_model(model):
    assert model.header == HEADER
    for name, array in model.arrays.items():
        np.testing.assert_array_equal(array, ARRAYS[name], strict=True)


def test_a_model_comes_back_as_saved_and_is_never_overwritten(tmp_path):
    path = tmp_path / "new folder" / "модель.npz"
    MODEL.save(path)
    assert_is_the_model(load_model(path))
    with np.load(path) as theirs:
        assert set(theirs) == {"header", *load_model(path).arrays} == {"header", *ARRAYS}
    with pytest.raises(Refusal, match="never overwritten"):
        MODEL.save(path)


def test_a_file_in_the_folders_place_is_not_taken_for_the_model(tmp_path):
    (tmp_path / "models").touch()
    with pytest.raises(Refusal, match="Cannot write"):
        MODEL.save(tmp_path / "models" / "m.npz")


def test_a_header_may_gain_a_key():
    header = npy(np.array(json.dumps(HEADER.model_dump() | {"novelty": 1})))
    assert_is_the_model(model_from_bytes(with_entry("header.npy", header), "It"))


def test_loading_runs_no_code(tmp_path):
    class Touch:
        def __reduce__(self):
            return Path.touch, (tmp_path / "ran",)

    with pytest.raises(Refusal, match="not an array of numbers"):
        model_from_bytes(with_entry("weight.npy", npy(np.array([Touch()]))), "It")
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format_version": 2, "novelty": 1}, "format version 2, and this program reads up to"),
        ({"rate_hz": 0}, "damaged"),
        ({"settings": {}}, "damaged"),
        ({"settings": {"eyes": 3}}, "damaged"),
    ],
)
def test_a_newer_or_senseless_header_is_refused(change, cause):
    header = npy(np.array(json.dumps(HEADER.model_dump() | change)))
    with pytest.raises(Refusal, match=cause):
        model_from_bytes(with_entry("header.npy", header), "It")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"(1,), }" + b" " * 12, b"(1000000000000,), }"),
        # Found by fuzzing: NumPy's own reader lets a TokenError, a SyntaxError and a warning out.
        (b"(1,), }", b"(1,,  ("),
        (b"'<f8'", b"',,8'"),
        (b"(1,), } ", b"(1L,), }"),
    ],
)
def test_an_array_with_a_false_header_is_refused(old, new):
    with pytest.raises(Refusal, match="damaged"):
        model_from_bytes(with_entry("weight.npy", npy(np.ones(1)).replace(old, new)), "It")


def test_a_model_that_claims_to_be_huge_is_not_unpacked():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("header.npy", b"")
        archive.infolist()[0].file_size = MAX_MODEL_BYTES + 1
    with pytest.raises(Refusal, match="limit of 256 MB"):
        model_from_bytes(file.getvalue(), "It")


@given(st.integers(0, len(CONTENT)), st.binary(max_size=4), st.booleans())
def test_damage_anywhere_is_refused_or_changes_no_value(at, rubbish, cut):
    try:
        model = model_from_bytes(
            CONTENT[:at] + rubbish + CONTENT[at + len(rubbish) :] * (not cut), "It"
        )
    except Refusal as refusal:
        assert str(refusal).startswith("It ")
    else:
        assert_is_the_model(model)


def test_a_model_refuses_another_cap_rate_or_flicker():
    MODEL.require_channels(Channels(("O2", "Cz", "O1"), ("eeg",) * 3, 255))
    MODEL.require_flicker((10.05, 11.95))
    with pytest.raises(Refusal, match="needs O2"):
        MODEL.require_channels(Channels(("O1",), ("eeg",), 256))
    with pytest.raises(Refusal, match="runs at 250 Hz"):
        MODEL.require_channels(Channels(("O1", "O2"), ("eeg",) * 2, 250))
    with pytest.raises(Refusal, match=r"10\.29 and 12\.00"):
        MODEL.require_flicker((10.29, 12))
