"""What every section is given."""

from dataclasses import dataclass
from pathlib import Path

from .crates import Crates
from .inputs import Case, Inputs
from .measure import Outcome
from .peers import Peer, race
from .program import Program
from .report import Report, quickest


@dataclass(frozen=True)
class Bench:
    program: Program
    inputs: Inputs
    report: Report
    peers: list[Peer]
    crates: Crates
    # The seconds that a run gets where it is not expected to finish.
    short_limit: float
    chart_file: Path | None

    def count(self, case: Case, threads: int = 2) -> Outcome:
        return self.report.checked(case.name, self.program.count(case.graph, case.grammar, threads=threads), case.pairs)

    def best_peer(self, case: Case, limit: float) -> tuple[str, Outcome | None]:
        outcomes = {
            name: self.report.checked(f"{case.name}, {name}", outcome, case.pairs)
            for name, outcome in race(self.peers, case, self.inputs, limit).items()
        }
        best = quickest(outcomes.values())
        if best is None:
            return ", ".join(outcomes), next(iter(outcomes.values()), None)
        return next(name for name, outcome in outcomes.items() if outcome is best), best
