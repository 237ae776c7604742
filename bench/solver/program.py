"""The `cfpq` program, as the sections run it."""

import json
import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from .baseline import Baseline
from .measure import Arguments, Method, Outcome, fastest


@dataclass(frozen=True)
class Program:
    """Each command also runs with the `baseline`, if there is one."""

    path: Path
    limit: float
    baseline: Baseline | None = None

    def alone(self) -> "Program":
        """For commands that a baseline may be too old for."""
        return replace(self, baseline=None)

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
        arguments: Arguments = [command, graph, *_grammar(grammar), *flags, "--threads", str(threads)]
        builds = [self.path, self.baseline.path] if self.baseline else [self.path]
        method = Method(read_stats, self.limit, keep_output=False, refusal=refusal)
        outcomes = fastest([[build, *arguments, "--stats"] for build in builds], method)
        if self.baseline:
            self.baseline.record(arguments, *outcomes)
        return outcomes[0]

    def read(self, *arguments: str | Path, standard_input: Path = Method.standard_input) -> Outcome:
        """Keeps what the command prints. The baseline does not run."""
        method = Method(read_stats, self.limit, standard_input=standard_input)
        return fastest([[self.path, *arguments, "--stats"]], method)[0]

    def pairs(self, graph: Path, grammar: Path | str, *flags: str | Path) -> Iterator[str]:
        """The lines of `reach`, untimed."""
        command: Arguments = [self.path, "reach", graph, *_grammar(grammar), *flags]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, encoding="utf-8") as process:
            yield from process.stdout or ()
        if process.returncode != 0:
            raise subprocess.CalledProcessError(process.returncode, command)


def stats(text: str) -> Any:
    """The line of `--stats`, with which `text` ends."""
    return json.loads(text.strip().rpartition("\n")[2])


def read_stats(text: str) -> tuple[float, int]:
    line = stats(text)
    return float(line["solveSeconds"]), int(line["pairs"])


def _grammar(grammar: Path | str) -> Arguments:
    return [grammar] if isinstance(grammar, Path) else ["-e", grammar]
