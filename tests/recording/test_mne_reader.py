import edfio
import mne
import numpy as np
import pybv
import pytest

from bci_app.core.errors import Refusal
from bci_app.core.events import GAP
from bci_app.session.options import Options
from bci_app.session.recorded import open_run

RATE_HZ = 128
NOISE_UV = np.random.default_rng(0).normal(0, 10, (2, 20 * RATE_HZ))


def starts(run):
    return [(placed.name, placed.sample) for placed in run.recording.events]


def brainvision(folder):
    events = np.array([[256, 1], [512, 12]])
    pybv.write_brainvision(
        data=NOISE_UV * 1e-6, sfreq=RATE_HZ, ch_names=["O1", "O2"], fname_base="a",
        folder_out=folder, events=events,
    )  # fmt: skip
    return folder / "a.vhdr"


def fif(folder, *annotations):
    raw = mne.io.RawArray(NOISE_UV * 1e-6, mne.create_info(["O1", "O2"], RATE_HZ, "eeg"))
    raw.set_annotations(mne.Annotations(*zip(*annotations, strict=True)))
    raw.save(folder / "a_raw.fif", fmt="double")
    return folder / "a_raw.fif"


@pytest.mark.parametrize("pattern", ["1", "S  1", "Stimulus/S  1", "*S  1"])
def test_brainvision_markers_go_by_any_of_their_spellings(tmp_path, pattern):
    run = open_run(brainvision(tmp_path), Options(event=[f"left={pattern}"]))
    assert starts(run) == [("left", 256), ("12", 512)]
    np.testing.assert_allclose(run.recording.samples.read(0, 99, [0, 1]), NOISE_UV.T[:99], 1e-5)


def test_the_data_file_leads_to_its_header_and_a_missing_one_is_named(tmp_path):
    header = brainvision(tmp_path)
    assert open_run(header.with_suffix(".eeg")).recording.channels.eeg == ("O1", "O2")
    header.with_suffix(".eeg").unlink()
    with pytest.raises(Refusal, match=r"as BrainVision.*a\.eeg"):
        open_run(header)


def test_a_biosemi_file_gives_sites_by_its_rig_and_events_from_its_status(tmp_path):
    rng = np.random.default_rng(0)
    pins = [f"{bank}{n}" for bank in "AB" for n in range(1, 33)] + ["EXG1"]
    signals = [
        edfio.BdfSignal(rng.normal(0, 10, 4 * RATE_HZ), RATE_HZ, label=pin, physical_dimension="uV")
        for pin in pins
    ]
    status = np.full(4 * RATE_HZ, 0x10FF00)  # the high inputs are open, and a status bit is set
    status[100:110] += 1
    status[300:310] += 2
    status[200:] += 1 << 16
    whole = (-(1 << 23), (1 << 23) - 1)
    signals.append(edfio.BdfSignal(1.0 * status, RATE_HZ, label="Status", physical_range=whole))
    edfio.Bdf(signals).write(tmp_path / "a.bdf")
    run = open_run(tmp_path / "a.bdf", Options(rig="biosemi64", event=["left=1", "right=2"]))
    assert starts(run) == [("left", 100), ("right", 300)]
    assert (
        list(run.recording.channels.eeg) == mne.channels.make_standard_montage("biosemi64").ch_names
    )


def test_joints_are_gaps_and_skipped_samples_are_missing(tmp_path):
    path = fif(tmp_path, (2, 0, "left"), (3, 0, "EDGE boundary"), (10, 1, "BAD_ACQ_SKIP"))
    run = open_run(path)
    assert starts(run)[:2] == [("left", 256), (GAP, 384)]
    missing = np.isnan(run.recording.samples.read(0, 20 * RATE_HZ, [0]))
    assert np.flatnonzero(missing).tolist() == list(range(10 * RATE_HZ, 11 * RATE_HZ))


def edf(folder):
    signal = edfio.EdfSignal(NOISE_UV[0], RATE_HZ, label="EEG O1-A2", physical_dimension="uV")
    edfio.Edf([signal], annotations=[edfio.EdfAnnotation(2, None, "lXXt")]).write(folder / "a.edf")
    return folder / "a.edf"


def test_an_edf_file_with_pauses_is_refused_and_one_without_is_read(tmp_path):
    path = edf(tmp_path)
    content = path.read_bytes().replace(b"EDF+C", b"EDF+D").replace(b"lXXt", b"l\xe4ft")
    path.write_bytes(content)
    assert starts(open_run(path)) == [("läft", 256)]
    path.write_bytes(content.replace(b"+19\x14\x14", b"+29\x14\x14"))
    with pytest.raises(Refusal, match="pauses"):
        open_run(path)


def test_a_cut_edf_file_is_read_up_to_the_cut(tmp_path):
    path = edf(tmp_path)
    path.write_bytes(path.read_bytes()[:-500])
    recording = open_run(path).recording
    assert (recording.channels.eeg, recording.count) == (("O1",), 18 * RATE_HZ)
    assert "does not match the file size" in recording.warnings[0]


@pytest.mark.parametrize("name", ["a.edf", "a.bdf", "a.vhdr", "a.set", "a.fif", "a.fif.gz"])
def test_rubbish_is_refused_in_every_format(tmp_path, name):
    (tmp_path / name).write_bytes(np.random.default_rng(0).bytes(5000))
    with pytest.raises(Refusal, match=f"Cannot read .*{name} as "):
        open_run(tmp_path / name)
