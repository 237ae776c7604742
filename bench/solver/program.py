"""The `cfpq` program, as the sections run it."""

import json
import re
from dataclasses import dataclass
from pathlib import Path

from .baseline import Baseline
from .measure import Arguments, Method, Outcome, fastest


@dataclass(frozen=True)
class Program:
    """Each command also runs with the `baseline`, if there is one."""

    path: Path
    limit: float
    baseline: Baseline | None = None

    def count(self, graph: Path, grammar: Path | str, *flags: str | Path, threads: int = 2) -> Outcome:
        return self.list(graph, grammar, "--count", *flags, threads=threads)

    def list(self, graph: Path, grammar: Path | str, *flags: str | Path, threads: int = 2) -> Outcome:
        return self.run("reach", graph, grammar, *flags, threads=threads)

    def run(
        self,
        command: str,
        graph: Path,
        grammar: Path | str,
        *flags: str | Path,
        threads: int = 2,
        refusal: re.Pattern[str] | None = None,
    ) -> Outcome:
        """Prints the rows to the null device. A grammar is a file or its text."""
        query: Arguments = [grammar] if isinstance(grammar, Path) else ["-e", grammar]
        arguments: Arguments = [command, graph, *query, *flags, "--threads", str(threads)]
        builds = [self.path, self.baseline.path] if self.baseline else [self.path]
        method = Method(_read_stats, self.limit, keep_output=False, refusal=refusal)
        outcomes = fastest([[build, *arguments, "--stats"] for build in builds], method)
        if self.baseline:
            self.baseline.record(arguments, *outcomes)
        return outcomes[0]


def _read_stats(text: str) -> tuple[float, int]:
    stats = json.loads(text.strip().rpartition("\n")[2])
    return float(stats["solveSeconds"]), int(stats["pairs"])
