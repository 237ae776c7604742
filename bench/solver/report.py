"""Markdown tables, and the record of what went wrong."""

import statistics
from collections.abc import Iterable
from dataclasses import dataclass, field

from .measure import Failure, Outcome, Result


@dataclass
class Report:
    """Prints as it goes. A fault is a wrong answer or a broken run; a missed target is only shown."""

    faults: list[str] = field(default_factory=list)

    def table(self, title: str, *columns: str) -> None:
        print(f"\n### {title}\n")
        self.row(*columns)
        print("|---" * len(columns) + "|")

    def row(self, *cells: str) -> None:
        print("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |", flush=True)

    def note(self, text: str) -> None:
        print(f"\n{text}", flush=True)

    def checked(self, what: str, outcome: Outcome, pairs: int | None) -> Outcome:
        """`outcome`, or a failure if it does not have `pairs` pairs."""
        if isinstance(outcome, Result) and pairs not in (None, outcome.pairs):
            outcome = Failure(f"{outcome.pairs:,} pairs, not {pairs:,}")
        if isinstance(outcome, Failure) and not outcome.timed_out:
            self.faults.append(f"{what}: {outcome.reason}")
        return outcome

    def agreeing(self, what: str, outcomes: list[Outcome]) -> list[Outcome]:
        """Checks each against the first that finished."""
        pairs = next((outcome.pairs for outcome in outcomes if isinstance(outcome, Result)), None)
        return [self.checked(what, outcome, pairs) for outcome in outcomes]


def quickest(outcomes: Iterable[Outcome | None]) -> Result | None:
    results = (outcome for outcome in outcomes if isinstance(outcome, Result))
    return min(results, key=lambda result: result.seconds, default=None)


def ratio(above: Outcome | None, below: Outcome | None) -> float | None:
    """How many times as long `above` took."""
    if isinstance(above, Result) and isinstance(below, Result):
        return above.seconds / max(below.seconds, 1e-6)
    return None


def mean(ratios: Iterable[float | None]) -> float | None:
    """The geometric mean of those that were measured."""
    measured = [each for each in ratios if each]
    return statistics.geometric_mean(measured) if measured else None


def figure(number: float | None) -> str:
    if number is None:
        return ""
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"


def seconds(outcome: Outcome | None) -> str:
    if isinstance(outcome, Failure):
        return outcome.reason if outcome.timed_out else "failed"
    return figure(outcome.seconds if outcome else None)


def mebibytes(outcome: Outcome | None) -> str:
    return f"{outcome.peak_bytes / 2**20:,.0f}" if isinstance(outcome, Result) else ""


def count(outcome: Outcome | None) -> str:
    return f"{outcome.pairs:,}" if isinstance(outcome, Result) else ""


def at_least(number: float | None, target: float) -> str:
    return _against(number, f"≥ {target:g}", is_met=number is not None and number >= target)


def at_most(number: float | None, target: float) -> str:
    return _against(number, f"≤ {target:g}", is_met=number is not None and number <= target)


def _against(number: float | None, target: str, *, is_met: bool) -> str:
    if number is None:
        return f"not measured ({target})"
    return f"{figure(number)} ({target}{'' if is_met else ', **missed**'})"
