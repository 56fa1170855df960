"""The table at the end of a run or a replay."""

from collections import Counter
from pathlib import Path
from typing import Any

from bci_app.cli.receipts import receipt_rows
from bci_app.cli.terminal import note, percent, print_json, print_table, say
from bci_app.core.channels import listed
from bci_app.session.results import Results


def print_results(results: Results, model: Path | None, as_json: bool, **extra: Any) -> None:
    if as_json:
        print_json(results.as_dict() | {"model": str(model) if model else None} | extra)
        return
    recording = results.run.recording
    rows = [("Trials", str(len(results.outcomes)))]
    if receipts := results.receipts:
        rows += receipt_rows(receipts)
    elif results.decoded and {outcome.cue for outcome in results.outcomes} == {"free"}:
        rows.append(("Decisions", listed(outcome.decision for outcome in results.outcomes)))
    elif results.decoded:
        rows += _scores(results)
    rows += _soundness(results)
    note("")
    title = "Results (simulated: they show that the loop works, not how people do)"
    print_table(rows, title=title if recording.simulated else "Results")
    say(f"Recording: {recording.path}", *([f"Model: {model}"] if model else []))


def _scores(results: Results) -> list[tuple[str, str]]:
    summary = results.summary

    def share(value: float | None, interval: tuple[float, float] | None) -> str:
        low, high = interval or (None, None)
        return (
            f"{percent(value)} (95% interval {percent(low)} to {percent(high)})"
            if interval
            else "–"
        )

    chance = percent(summary.chance)
    if summary.significant_from:
        chance += f"; with this many trials, {summary.significant_from:.0%} is above it (p < 0.05)"
    rows = [
        ("Correct", str(summary.correct)),
        ("Wrong", str(summary.wrong)),
        ("Undecided", str(summary.undecided)),
        ("Accuracy", share(summary.accuracy, summary.interval)),
        ("By leaning", share(summary.leaning_accuracy, summary.leaning_interval)),
        ("Chance", chance),
    ]
    if summary.rest_trials:
        rows.append(("Answered at rest", f"{summary.rest_answered} of {summary.rest_trials}"))
    if rates := results.bit_rates:
        rows += [
            ("Seconds a trial", f"{summary.mean_seconds:.1f}"),
            ("Bits a minute", f"{rates.as_run:.2f} as run"),
            ("", f"{rates.with_leaning:.2f} with time-outs decided by their leaning"),
            (
                "",
                f"{rates.best:.2f} at best, with hindsight ({rates.best_time_out_s:.1f} s)",
            ),
        ]
    return rows


def _soundness(results: Results) -> list[tuple[str, str]]:
    reasons = Counter(o.void.partition(":")[0] for o in results.outcomes if o.void)
    why = listed((f"{reason} ({count})" for reason, count in reasons.most_common()), 4)
    checked = results.summary.eyes_checked
    rows = [
        ("Void", f"{reasons.total()}: {why}" if reasons else "0"),
        (
            "Fixation",
            f"checked in {checked} of {len(results.outcomes)} trials" if checked else "not checked",
        ),
    ]
    if frames := results.frames:
        rows.append(("Dropped frames", f"{frames[0]} of {frames[1]}"))
    return rows
