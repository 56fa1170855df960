"""The rows that the results table and `bci evaluate` both have."""

from collections.abc import Mapping, Sequence

from bci_app.analysis.bit_rates import BitRates
from bci_app.analysis.detection import Detection
from bci_app.cli.terminal import percent
from bci_app.core.outcome import Outcome

Row = tuple[str, str]


def with_interval(share: float | None, bounds: tuple[float, float] | None) -> str:
    spread = f" (95% interval {bounds[0]:.0%} to {bounds[1]:.0%})" if bounds else ""
    return percent(share) + spread


def chance_row(chance: float, significant_from: float | None) -> Row:
    text = percent(chance) + ", by always giving the commoner answer" * (chance != 0.5)
    if significant_from:
        text += f"; it takes {significant_from:.0%} to beat that (p < 0.05)"
    return "Chance", text


def fixation_row(outcomes: Sequence[Outcome]) -> Row:
    checked = sum(outcome.eyes_checked for outcome in outcomes)
    return (
        "Fixation",
        f"checked in {checked} of {len(outcomes)} trials" if checked else "not checked",
    )


def bit_rate_rows(rates: BitRates) -> list[Row]:
    return [
        ("Bits a minute", f"{rates.as_run:.2f} as run"),
        ("", f"{rates.with_leaning:.2f} with time-outs decided by their leaning"),
        ("", f"{rates.best:.2f} at best, with hindsight (time-out {rates.best_time_out_s:.1f} s)"),
    ]


def detection_rows(found: Detection, detectors: Mapping[str, Detection]) -> list[Row]:
    rows = [
        ("Hits", f"{found.hits} of {found.targets} ({percent(found.hit_rate)})"),
        (
            "False alarms",
            f"{found.false_alarms} of {found.nontargets} ({percent(found.false_alarm_rate)})",
        ),
        ("d′", _figure(found.d_prime)),
        ("AUC", _figure(found.auc)),
    ]
    for name, alone in detectors.items():
        rates = f"hits {percent(alone.hit_rate)}, false alarms {percent(alone.false_alarm_rate)}"
        rows.append((f"  {name.capitalize()}", f"d′ {_figure(alone.d_prime)}: {rates}"))
    return rows


def _figure(value: float | None) -> str:
    return "–" if value is None else f"{value:.2f}"
