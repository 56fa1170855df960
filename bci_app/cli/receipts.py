"""The rows of the results table for a run with probes."""

from collections.abc import Mapping

from bci_app.analysis.delivery import Delivery
from bci_app.analysis.detection import Detection
from bci_app.cli.terminal import percent
from bci_app.session.receipts import Receipts

Rows = list[tuple[str, str]]

REPORTS = {
    "rsvp": "Letters read in RSVP",
    "masked": "Masked letters read",
    "unmasked": "Unmasked letters read",
    "catch": "Catch trials right",
    "mark": "Dot or comma right",
}


def receipt_rows(receipts: Receipts) -> Rows:
    rows = []
    if any(receipts.answers.values()):
        rows.append(("Answers", ", ".join(f"{n} {name}" for name, n in receipts.answers.items())))
    if receipts.refused:
        rows.append(("Refused", f"{receipts.refused} probes came too fast"))
    if receipts.detection:
        rows += detection_rows(receipts.detection, receipts.detectors)
    if receipts.delivery:
        rows += _delivery_rows(receipts.delivery)
    for kind, title in REPORTS.items():
        if kind in receipts.reports:
            rows.append((title, "{} of {}".format(*receipts.reports[kind])))
    return rows


def detection_rows(found: Detection, detectors: Mapping[str, Detection]) -> Rows:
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


def _delivery_rows(loop: Delivery) -> Rows:
    return [
        ("Got through", f"{loop.got_through} of {loop.messages}, in {loop.showings} showings"),
        ("  Each shown once", f"{loop.shown_once}, in {loop.messages} showings"),
        ("  Random repeats", f"{loop.random_repeats:.1f} expected, in {loop.showings} showings"),
    ]


def _figure(value: float | None) -> str:
    return "–" if value is None else f"{value:.2f}"
