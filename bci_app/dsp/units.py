"""Works out the unit of a stream's samples: by its header, where their size agrees."""

import re

import numpy as np

from bci_app.core.streams import StreamHeader

PLAUSIBLE_UV = (0.2, 3000.0)  # the typical swing of EEG within a tenth of a second
_MICROVOLTS_PER = {
    "uv": 1.0, "µv": 1.0, "μv": 1.0, "microvolt": 1.0, "-6": 1.0,
    "mv": 1e3, "millivolt": 1e3, "-3": 1e3, "v": 1e6, "volt": 1e6, "0": 1e6,
    "nv": 1e-3, "nanovolt": 1e-3,
}  # fmt: skip


def typical_swings(raw: np.ndarray, rate_hz: float) -> np.ndarray:
    """For each column, the median standard deviation within a tenth of a second."""
    size = max(4, round(0.1 * rate_hz))
    starts = np.unique(np.linspace(0, max(0, len(raw) - size), 200).astype(int))
    if len(raw) < 2:
        return np.zeros(raw.shape[1])
    with np.errstate(all="ignore"):
        spreads = np.array([raw[s : s + size].astype(np.float64).std(axis=0) for s in starts])
    return np.ma.filled(np.ma.median(np.ma.masked_invalid(spreads), axis=0), 0.0)


def microvolt_scales(
    header: StreamHeader, swings: np.ndarray, eeg: list[int], given: float | None, notes: list[str]
) -> list[float]:
    """Microvolts per raw unit for every column, by the header where that is believable."""
    stated = header.units or ("",) * len(swings)
    units = [re.sub(r"[\s_-](?=[a-z])|s$", "", unit.lower()) for unit in stated]
    scales = np.array([given or _MICROVOLTS_PER.get(unit, 1.0) for unit in units])
    alive = [i for i in eeg if swings[i] > 0]
    if not alive:
        return scales.tolist()
    swing_uv = float(np.median(swings[alive] * scales[alive]))
    unit, (low_uv, high_uv) = units[alive[0]], PLAUSIBLE_UV
    says = f"says '{stated[alive[0]]}'" if unit else "gives no unit"
    way_out = "If that is wrong, set amplifier.microvolts_per_unit."
    if low_uv <= swing_uv <= high_uv:
        if unit not in _MICROVOLTS_PER and not given:
            counts = " and holds whole numbers, which may be counts" * (header.dtype.kind == "i")
            notes.append(
                f"Stream '{header.name}' {says}{counts}; microvolts are assumed. {way_out}"
            )
        return scales.tolist()
    for name, scale in (("microvolts", 1.0), ("millivolts", 1e3), ("volts", 1e6)):
        if not given and low_uv <= np.median(swings[alive]) * scale <= high_uv:
            notes.append(f"Stream '{header.name}' {says}, but its values look like {name}, "
                         f"which is assumed. {way_out}")  # fmt: skip
            return [scale] * len(units)
    notes.append(
        f"Stream '{header.name}' swings by {_rounded(swing_uv)} µV, which is not like EEG. "
        "Check the cap; if the values are counts, set amplifier.microvolts_per_unit."
    )
    return scales.tolist()


def _rounded(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= value < 1e12 else f"{value:.2g}"
