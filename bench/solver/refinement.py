"""`cfpq refine` on the taint graphs, beside the published counts and beside a loop around `cfpq subgraph`."""

import csv
import tempfile
from dataclasses import replace
from pathlib import Path

from .bench import Bench
from .measure import Failure, Outcome, Result
from .program import Program
from .report import at_least, at_most, count, mebibytes, ratio, seconds

# The published run did not finish on it, so nothing checks its counts.
UNPUBLISHED = "skullkey"
LOOPED = "phospy"


def refinement(bench: Bench) -> None:
    """Times are those of whole processes, since the loop pays for its loading again and again."""
    report, inputs = bench.report, bench.inputs
    grammars, witness = [inputs.query("taint-calls"), inputs.query("taint-fields")], inputs.query("taint-nested")
    with (inputs.data / "taint.tsv").open(encoding="utf-8") as table:
        rows = csv.DictReader(table, delimiter="\t")
        published = {row["graph"]: (int(row["certain"]), int(row["possible"])) for row in rows}
    report.table("Refinement of calls and fields", "graph", "certain", "possible", "checked", "s", "GiB")
    outcomes = {}
    for name in [*published, UNPUBLISHED]:
        certain, possible = published.get(name, (None, None))
        graph = inputs.graph(f"taint/{name}")
        ours = bench.program.read("refine", graph, *grammars, "--witness-file", witness, "--distinct-ends")
        ours, sure = report.checked(f"{name}, possible", ours, possible), None
        if isinstance(ours, Result):
            ours = replace(ours, seconds=ours.wall_seconds)
            sure = report.checked(f"{name}, certain", replace(ours, pairs=ours.printed.count("\tcertain\n")), certain)
        memory = at_most(ours.peak_bytes / 2**30 if isinstance(ours, Result) else None, 4)
        report.row(name, count(sure), count(ours), "published" if name in published else "no", seconds(ours), memory)
        outcomes[name] = ours

    columns = ["graph", "`refine`, s", "MiB", "the loop's pairs", "its s", "its MiB", "speed-up"]
    report.table("Refinement, beside a loop around `subgraph` of the `--baseline`", *columns)
    ours, loop = outcomes[LOOPED], None
    if baseline := bench.program.baseline:
        loop = _loop(Program(baseline.path, bench.program.limit), inputs.graph(f"taint/{LOOPED}"), grammars, witness)
        loop = report.checked(f"{LOOPED}, loop", loop, None)
    # `subgraph` cannot leave out the paths from a vertex to itself, so the loop may keep a few more pairs.
    if isinstance(ours, Result) and isinstance(loop, Result):
        refined = {row.rpartition("\t")[0] for row in _rows(ours)}
        if lost := refined - _rows(loop):
            report.faults.append(f"{LOOPED}: the loop lacks {len(lost):,} pairs of `refine`")
    cells = [seconds(ours), mebibytes(ours), count(loop), seconds(loop), mebibytes(loop)]
    report.row(LOOPED, *cells, at_least(ratio(loop, ours), 5))


def _loop(program: Program, graph: Path, grammars: list[Path], witness: Path) -> Outcome:
    """Cuts the graph to each grammar's subgraph in turn until none cuts more. Only the program's runs are timed."""
    runs: list[Result] = []

    def rows(command: str, edges: Path, grammar: Path) -> set[str]:
        outcome = program.read(command, edges, grammar)
        if isinstance(outcome, Failure):
            raise _Stopped(outcome)
        runs.append(outcome)
        return _rows(outcome)

    with tempfile.TemporaryDirectory() as folder:
        cut, edges = Path(folder) / "cut.txt", set(graph.read_text(encoding="utf-8").splitlines())
        try:
            turn = content = 0
            while content < len(grammars):
                kept = rows("subgraph", cut if turn else graph, grammars[turn % len(grammars)])
                # A grammar is content with its own subgraph.
                content = content + 1 if len(kept) == len(edges) else 1
                turn, edges = turn + 1, kept
                cut.write_text("".join(f"{edge}\n" for edge in sorted(edges)), encoding="utf-8")
            pairs = set.intersection(*(rows("reach", cut, grammar) for grammar in grammars))
            rows("reach", cut, witness)
        except _Stopped as stopped:
            return stopped.failure
    time, distinct = sum(run.wall_seconds for run in runs), [pair for pair in pairs if len(set(pair.split())) == 2]
    return Result(time, len(distinct), max(run.peak_bytes for run in runs), time, printed="\n".join(distinct))


def _rows(result: Result) -> set[str]:
    """Vertices are numbers here, which tells rows from warnings and from the line of `--stats`."""
    return {line for line in result.printed.splitlines() if line[:1].isdigit()}


class _Stopped(Exception):
    def __init__(self, failure: Failure) -> None:
        self.failure = failure
