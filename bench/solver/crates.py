"""The peers in bench/peers: our queries, written for the crates `ascent` and `differential-dataflow`."""

from dataclasses import dataclass
from pathlib import Path

from .measure import Arguments, Method, Outcome, fastest
from .program import read_stats

ASCENT, DIFFERENTIAL = "ascent-peer", "differential-peer"


@dataclass(frozen=True)
class Crates:
    """With no `folder` of programs there are no outcomes."""

    folder: Path | None

    def ascent(self, query: str, graph: Path, limit: float) -> tuple[Outcome | None, Outcome | None]:
        """Serial, and parallel on two threads."""
        if self.folder is None:
            return None, None
        commands: list[Arguments] = [[self.folder / ASCENT, query, graph, threads] for threads in "12"]
        serial, parallel = fastest(commands, Method(read_stats, limit))
        return serial, parallel

    def differential(self, query: str, graph: Path, edits: Path, limit: float) -> Outcome | None:
        """It stops by itself at the limit, and tells of the batches that it has finished."""
        if self.folder is None:
            return None
        method = Method(read_stats, 1.5 * limit, standard_input=edits)
        return fastest([[self.folder / DIFFERENTIAL, query, graph, str(limit)]], method)[0]
