"""`cfpq watch`, beside counting afresh and beside `differential-dataflow`."""

import statistics
from dataclasses import dataclass

from .bench import Bench
from .edits import SINGLES, history
from .inputs import Case
from .measure import Outcome, Result
from .program import stats
from .report import at_least, at_most, figure, mebibytes, seconds

# Whether an edit has a small effect. In alias analysis most of the answer depends on most of the graph.
CASES = {
    ("bio/taxonomy", "g2"): True,
    ("spec-flow/x264", "value-flow"): True,
    ("spec-alias/xz", "field-alias"): False,
    ("spec-alias/povray", "field-alias"): False,
}


@dataclass(frozen=True)
class Run:
    """The counts begin with that of the start. A run that gave up has fewer of them, and fewer times."""

    counts: list[int]
    times: list[float]

    @staticmethod
    def of(outcome: Outcome | None) -> "Run":
        if not isinstance(outcome, Result):
            return Run([], [])
        counts = [int(line) for line in outcome.printed.splitlines() if line.isdigit()]
        return Run(counts, stats(outcome.printed)["updateSeconds"])

    def median(self, batches: slice) -> float | None:
        return statistics.median(self.times[batches]) if len(self.times) >= batches.stop else None


def standing(bench: Bench) -> None:
    columns = ["case", "batch", "update, s", "afresh, s", "with loading, s", "speed-up", "differential, s", "speed-up"]
    bench.report.table("Standing queries", *columns)
    totals = [_follow(bench, bench.inputs.case(*names), is_local=is_local) for names, is_local in CASES.items()]
    columns = ["case", "slowest single edit, s", "MiB", "differential: first count, s", "batches done", "MiB", "memory"]
    bench.report.table("Standing queries, over the whole history", *columns)
    for cells in totals:
        bench.report.row(*cells)


def _follow(bench: Bench, case: Case, *, is_local: bool) -> list[str]:
    """Prints the rows of the batches, and returns that of the whole history."""
    report, program, past = bench.report, bench.program.alone(), history(case, bench.inputs)
    watched = program.read("watch", past.start, case.grammar, "--count", standard_input=past.edits)
    watched = report.checked(f"{case.name}, watch", watched, case.pairs)
    peer = bench.crates.differential(
        case.query, past.start, past.edits, program.limit if is_local else bench.short_limit
    )
    peer = peer and report.checked(f"{case.name}, differential", peer, None)
    ours, theirs = Run.of(watched), Run.of(peer)
    for done, (own, its) in enumerate(zip(ours.counts, theirs.counts, strict=False)):
        if own != its:
            report.faults.append(f"{case.name}, after {done} batches: {own:,} pairs, but differential has {its:,}")

    graphs = past.checkpoints | {done: batch.graph for done, batch in enumerate(past.large, SINGLES + 2)}
    afresh = {graph: program.count(graph, case.grammar) for graph in dict.fromkeys(graphs.values())}
    for done, graph in graphs.items():
        pairs = ours.counts[done] if ours.counts else None
        report.checked(f"{case.name}, afresh after {done} batches", afresh[graph], pairs)

    rows = [("one edge", slice(0, SINGLES), 100 if is_local else 0.8)]
    rows += [(batch.name, slice(at, at + 1), 0.8) for at, batch in enumerate(past.large, SINGLES + 1)]
    for name, batches, target in rows:
        own_time, its_time, fresh = ours.median(batches), theirs.median(batches), afresh[graphs[batches.stop]]
        solving, whole = (fresh.seconds, fresh.wall_seconds) if isinstance(fresh, Result) else (None, None)
        cells = [figure(own_time), seconds(fresh), figure(whole), at_least(_over(solving, own_time), target)]
        report.row(case.name, name, *cells, figure(its_time), at_least(_over(its_time, own_time), 1))

    memory = watched.peak_bytes / peer.peak_bytes if isinstance(watched, Result) and isinstance(peer, Result) else None
    first = f"over {seconds(peer)}" if isinstance(peer, Result) and not theirs.counts else seconds(peer)
    own_cells = [case.name, figure(max(ours.times[:SINGLES], default=None)), mebibytes(watched)]
    return [*own_cells, first, f"{len(theirs.times)} of {len(ours.times)}", mebibytes(peer), at_most(memory, 1)]


def _over(above: float | None, below: float | None) -> float | None:
    return above / below if above and below else None
