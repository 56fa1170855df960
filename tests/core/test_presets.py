import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci_app.core.errors import Refusal
from bci_app.core.limits import MAX_TEXT_FILE_BYTES
from bci_app.core.presets import build_settings, load_settings, set_layer, shipped, stored_layer

CLEAN = """\
# Größe: 日本
paradigm:
  attend_s: 7.5
  flicker_hz: [8.5, 12]
amplifier:
  labels: [O1, no, -, O2]
  mains_hz: 60
screen:
  photodiode: true
simulation:
  eog: off
"""


def loaded(folder, content):
    path = folder / "my lab é.yaml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_settings(str(path))


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("  ", "\t").replace(": ", ":\t"),
        CLEAN.replace(" ", "\u00a0"),
        CLEAN.replace("7.5", "7,5").replace("[8.5, 12]", "8,5; 12"),
        CLEAN.replace("paradigm", "Paradigm").replace("mains_hz", "MAINS_HZ").replace("off", "OFF"),
        CLEAN.replace("true", "Yes").replace("60", "'60'"),
        f"---\n{CLEAN}sound:\n",
    ],
)
def test_a_file_as_people_save_it_gives_the_same_settings(tmp_path, content):
    settings = loaded(tmp_path, content)
    assert settings == loaded(tmp_path, CLEAN)
    assert (settings.paradigm.attend_s, settings.paradigm.flicker_hz) == (7.5, (8.5, 12))
    assert settings.amplifier.labels == ("O1", "no", "-", "O2")
    assert settings.screen.photodiode and settings.simulation.eog == "off"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "screen:\n  index: 1", "line 12: 'screen' was already given on line 8"),
        (CLEAN.replace("mains_hz", "Labels"), "line 7: 'amplifier.labels' was already given"),
        (CLEAN.replace("attend_s", "atend_s"), "line 3: .*Did you mean 'paradigm.attend_s'"),
        (CLEAN.replace("amplifier", "amplifer"), "line 5: .*Did you mean 'amplifier'"),
        ("distance_cm: 70", "line 1: .*Did you mean 'screen.distance_cm'"),
        (CLEAN.replace("7.5", "1,000"), "line 3: .*decimals or thousands"),
        (CLEAN.replace("8.5", "8,5"), "line 4: paradigm.flicker_hz"),
        (CLEAN.replace("7.5", "nan"), "line 3: paradigm.attend_s cannot be 'nan'"),
        (CLEAN.replace("  mains", "\tmains"), "line 7: .*tab"),
        (CLEAN.replace("12]", "12"), "line 5: .*brackets"),
        ("\n# Größe".encode("cp1252"), "line 2: .*UTF-8"),
        ("a: \x07", "line 1: .*control character"),
        ("# nothing", "holds no settings"),
        ("- a", "line 1: .*key: value"),
        ("extends: cvas", "line 1: .*Did you mean 'cvsa'"),
        ("version: 2", "format version 2"),
        ("a: !!python/object/apply:os.getcwd []", "line 1: tags"),
        ("a: &a [1]\nb: [*a, *a]", "line 2: aliases"),
        ("a: " + "[" * 5000, "line 1: .*nest 8 deep"),
        ("a: [" + "1," * 20_000 + "]", "line 1: .*10000 values"),
        ("#" * (MAX_TEXT_FILE_BYTES + 1), "limit of 1 MB"),
    ],
    ids=lambda value: ascii(value[-30:]),
)
def test_a_refusal_names_the_file_the_line_and_the_cause(tmp_path, content, message):
    with pytest.raises(Refusal, match=f"my lab é.yaml.*{message}"):
        loaded(tmp_path, content)


@pytest.mark.parametrize("name", shipped("preset"))
def test_a_file_can_extend_every_preset(tmp_path, name):
    settings = loaded(tmp_path, f"extends: {name.upper()}\nscreen:\n  distance_cm: 70")
    expected = load_settings(name, "screen.distance_cm=70")
    assert settings.model_dump(exclude={"preset"}) == expected.model_dump(exclude={"preset"})


@pytest.mark.parametrize("name", ["vsca", "x" * 5000, "a\0b"], ids=["typo", "long", "zero"])
def test_a_name_that_is_no_preset_is_refused(name):
    with pytest.raises(Refusal, match="neither a preset nor a file"):
        load_settings(name)


@given(
    st.integers(0, len(CLEAN)), st.integers(0, 9), st.text(":-[]{},'\"\n\t ?|>\\0e.é", max_size=4)
)
def test_any_slip_of_the_hand_loads_or_is_refused(tmp_path, at, deleted, typed):
    try:
        settings = loaded(tmp_path, CLEAN[:at] + typed + CLEAN[at + deleted :])
    except Refusal as refusal:
        assert "my lab é.yaml" in str(refusal)
    else:
        assert settings.paradigm.name == "vsac"


def test_a_later_releases_setting_asks_for_an_update():
    stored = load_settings().model_dump(mode="json")
    stored["screen"]["gamma"] = 2.2
    with pytest.raises(Refusal, match=r"'screen\.gamma'.*Update the program"):
        build_settings([stored_layer(stored, "The model")])
    with pytest.raises(Refusal, match=r"--set screen\.gama=2: there is no setting"):
        build_settings(
            [stored_layer(stored, "The model", ["preset", "paradigm"]), set_layer("screen.gama=2")]
        )
