"""Works out which columns of a stream are EEG, what they are called, and their unit."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from bci_app.core.channels import Channels, Kind, listed
from bci_app.core.electrodes import standard_name
from bci_app.core.errors import Refusal
from bci_app.core.settings import Amplifier, Eyes
from bci_app.core.streams import StreamHeader

PLAUSIBLE_UV = (0.2, 3000.0)  # the typical swing of EEG within a tenth of a second
_MICROVOLTS_PER = {
    "uv": 1.0, "µv": 1.0, "μv": 1.0, "microvolt": 1.0, "-6": 1.0,
    "mv": 1e3, "millivolt": 1e3, "-3": 1e3, "v": 1e6, "volt": 1e6, "0": 1e6,
    "nv": 1e-3, "nanovolt": 1e-3,
}  # fmt: skip
_EOG = re.compile(r".*eog.*|[lr]oc|lo[12]", re.IGNORECASE)
_PHOTODIODE = re.compile(r"photo.*|.*diode|light.*", re.IGNORECASE)
_NOT_EEG = re.compile(
    r"(.*[\W_])?(tri?g|stim?|status|mark|mrk|event|count|sample|packa?[gk]|seq|batt|acc|gyr|mag|"
    r"aux|ex[g\d]|e[ck]g|emg|gsr|eda|resp|ppg|temp|time|valid|misc|imped|erg|plet|bip|quat|"
    r"interpolated|[xyz]_dir).*",
    re.IGNORECASE,
)
_PLACEHOLDER = re.compile(r"(ch(an(nel)?)?|unknown|eeg|data|e)?[\s_:#-]*\d*", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    """How the raw columns of one stream become channels."""

    columns: list[int]
    labels: list[str]
    kinds: list[Kind]
    scales: list[float]
    offsets: list[float] | None = None  # subtracted before scaling
    notes: list[str] = field(default_factory=list)

    def convert(self, raw: np.ndarray, wanted: Sequence[int] | None = None) -> np.ndarray:
        """Raw (samples, columns) to float32 channels: all of them, or the wanted ones."""
        picks = slice(None) if wanted is None else list(wanted)
        values = raw.take(np.asarray(self.columns, int)[picks], axis=1)
        if self.offsets:
            values = values - np.asarray(self.offsets)[picks]
        with np.errstate(over="ignore", invalid="ignore"):  # rubbish becomes inf, and is voided
            if self.scales.count(1.0) != len(self.scales):
                values = values * np.asarray(self.scales)[picks]
            return values.astype(np.float32, copy=False)


def eeg_layout(header: StreamHeader, raw: np.ndarray, rate_hz: float, rig: Amplifier) -> Layout:
    """`raw` is a few seconds or more of the stream, shape (samples, columns)."""
    notes: list[str] = []
    names = _names(header, rig.labels, notes)
    types = header.channel_types or ("",) * len(names)
    kinds = [
        _kind(name, "" if rig.labels else type_) for name, type_ in zip(names, types, strict=True)
    ]
    swings = _swings(raw, rate_hz)
    if not rig.labels:
        unnamed = [i for i, n in enumerate(names) if kinds[i] == "eeg" and not standard_name(n)]
        for column in _unlike_eeg(raw, swings, unnamed):
            kinds[column] = None
    kept = {i: kind for i, kind in enumerate(kinds) if kind}
    if others := [names[i] for i in range(len(names)) if i not in kept and names[i] != "-"]:
        notes.append(f"Not EEG, so recorded but never decoded: {listed(others)}.")
    eeg = [i for i, kind in kept.items() if kind == "eeg"]
    if not eeg:
        raise Refusal(
            f"Stream '{header.name}' has no channel that looks like EEG ({listed(names)}). "
            "Choose another with --stream, or name its channels with --labels."
        )
    labels = [names[i] for i in kept]
    if twice := [label for label, count in Counter(labels).items() if count > 1]:
        raise Refusal(
            f"Stream '{header.name}' has several channels named {listed(twice)}. "
            "Give each its own name with --labels."
        )
    scales = _scales(header, swings, eeg, rig.microvolts_per_unit, notes)
    return Layout(list(kept), labels, list(kept.values()), [scales[i] for i in kept], notes=notes)


def eye_layout(kind: str, header: StreamHeader, raw: np.ndarray, eyes: Eyes) -> Layout:
    """For an EOG or gaze stream of its own."""
    return _eog_layout(header, raw) if kind == "eog" else _gaze_layout(header, eyes)


def all_channels(layouts: Sequence[Layout], rate_hz: float, stream: str) -> Channels:
    labels = tuple(label for layout in layouts for label in layout.labels)
    kinds = tuple(kind for layout in layouts for kind in layout.kinds)
    return Channels(labels, kinds, rate_hz, stream)


def _eog_layout(header: StreamHeader, raw: np.ndarray) -> Layout:
    columns = list(range(header.channel_count))
    given = header.labels or ("",) * len(columns)
    labels = [label or f"EOG{i + 1}" for i, label in enumerate(given)]
    notes: list[str] = []
    scales = _scales(header, _swings(raw, header.rate_hz), columns, None, notes)
    return Layout(columns, labels, ["eog"] * len(columns), scales, notes=notes)


def _gaze_layout(header: StreamHeader, eyes: Eyes) -> Layout:
    """The first columns named for x and for y; without names, the first two."""

    def column(axis: str, default: int) -> int:
        pattern = re.compile(rf"(^|[^a-zA-Z]){axis}($|[^a-z])|{axis.upper()}($|[^a-zA-Z])")
        return next((i for i, name in enumerate(header.labels) if pattern.search(name)), default)

    columns = [column("x", 0), column("y", min(1, header.channel_count - 1))]
    in_degrees = bool(header.units) and header.units[columns[0]].lower().startswith("deg")
    if not in_degrees and eyes.gaze_deg_per_unit is None:
        note = (
            f"Gaze stream '{header.name}' does not say that it is in degrees, so it is recorded "
            "but not used. Set eyes.gaze_deg_per_unit and eyes.gaze_centre."
        )
        return Layout([], [], [], [], notes=[note])
    scales = list(eyes.gaze_deg_per_unit or (1.0, 1.0))
    return Layout(columns, ["gaze-x", "gaze-y"], ["gaze", "gaze"], scales, list(eyes.gaze_centre))


def _names(header: StreamHeader, given: tuple[str, ...], notes: list[str]) -> list[str]:
    count = header.channel_count
    if len(given) > count:
        raise Refusal(
            f"{len(given)} labels were given, and stream '{header.name}' has {count} channels. "
            "Check --labels or the rig."
        )
    if given:
        names = [standard_name(label) or label for label in given] + ["-"] * (count - len(given))
        if len(given) < count:
            notes.append(f"The labels name the first {len(given)} of {count} columns.")
        stated = [standard_name(label) for label in header.labels]
        if len(set(stated) & set(names)) > 2 and any(
            old not in (None, new) and new != "-" for old, new in zip(stated, names, strict=True)
        ):
            notes.append("The given labels differ from the stream's own, and are used instead.")
        return names
    own = header.labels or ("",) * count
    if all(_PLACEHOLDER.fullmatch(label) for label in own):
        notes.append("The channels have no electrode names. Give them with --labels or --rig.")
        return [f"Ch{i + 1}" for i in range(count)]
    if {"A3", "A4"} <= {label.upper() for label in own}:
        # In these, A1 is not an ear and C3 is not C3.
        notes.append("The labels are connector pins, not sites. Give those with --rig or --labels.")
        return [f"pin {label}" if re.fullmatch(r"[A-H]\d+", label) else label for label in own]
    return [standard_name(label) or label or f"Ch{i + 1}" for i, label in enumerate(own)]


def _kind(name: str, stated_type: str) -> Kind | None:
    if name == "-":
        return None
    if _EOG.fullmatch(name) or _EOG.fullmatch(stated_type):
        return "eog"
    if _PHOTODIODE.fullmatch(name) or _PHOTODIODE.fullmatch(stated_type):
        return "photodiode"
    if standard_name(name):
        return "eeg"
    return None if _NOT_EEG.fullmatch(name) or _NOT_EEG.fullmatch(stated_type) else "eeg"


def _swings(raw: np.ndarray, rate_hz: float) -> np.ndarray:
    """For each column, the median standard deviation within a tenth of a second."""
    size = max(4, round(0.1 * rate_hz))
    starts = np.unique(np.linspace(0, max(0, len(raw) - size), 200).astype(int))
    if len(raw) < 2:
        return np.zeros(raw.shape[1])
    with np.errstate(all="ignore"):
        spreads = np.array([raw[s : s + size].astype(np.float64).std(axis=0) for s in starts])
    return np.ma.filled(np.ma.median(np.ma.masked_invalid(spreads), axis=0), 0.0)


def _unlike_eeg(raw: np.ndarray, swings: np.ndarray, columns: list[int]) -> list[int]:
    """Which of these columns behave like counters, triggers, batteries or motion sensors."""
    if len(raw) < 50 or not columns:
        return []
    start = np.nan_to_num(raw[:5000, columns].astype(np.float64), posinf=0, neginf=0)
    steps = np.diff(start, axis=0)
    usual_step = np.median(steps, axis=0)
    counting = (usual_step > 0) & (np.isclose(steps, usual_step, rtol=0.1).mean(axis=0) > 0.9)
    moving = swings[columns][~counting & (swings[columns] > 0)]
    faint = swings[columns] < (np.percentile(moving, 75) / 20 if len(moving) else 0)
    # A dead electrode is constant too, but at a rail, far from a trigger's or battery's values.
    at_rail = np.abs(np.median(start, axis=0)) > 1000
    return [c for c, odd in zip(columns, counting | (faint & ~at_rail), strict=True) if odd]


def _scales(
    header: StreamHeader, swings: np.ndarray, eeg: list[int], given: float | None, notes: list[str]
) -> list[float]:
    """Microvolts per raw unit for every column, by the header where that is believable."""
    units = [unit.lower().removesuffix("s") for unit in header.units] or [""] * len(swings)
    scales = np.array([given or _MICROVOLTS_PER.get(unit, 1.0) for unit in units])
    alive = [i for i in eeg if swings[i] > 0]
    if not alive:
        return scales.tolist()
    swing_uv = float(np.median(swings[alive] * scales[alive]))
    unit, (low_uv, high_uv) = units[alive[0]], PLAUSIBLE_UV
    says = f"says '{header.units[alive[0]]}'" if unit else "gives no unit"
    way_out = "If that is wrong, set amplifier.microvolts_per_unit."
    if low_uv <= swing_uv <= high_uv:
        if unit not in _MICROVOLTS_PER and not given:
            notes.append(f"Stream '{header.name}' {says}; microvolts are assumed. {way_out}")
        return scales.tolist()
    for name, scale in (("microvolts", 1.0), ("millivolts", 1e3), ("volts", 1e6)):
        if not given and low_uv <= np.median(swings[alive]) * scale <= 1000 * low_uv:
            notes.append(f"Stream '{header.name}' {says}, but its values look like {name}, "
                         f"which is assumed. {way_out}")  # fmt: skip
            return [scale] * len(units)
    notes.append(
        f"Stream '{header.name}' swings by {swing_uv:.3g} µV, which is not like EEG. Check the "
        "cap; if the values are counts, set amplifier.microvolts_per_unit."
    )
    return scales.tolist()
