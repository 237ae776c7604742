"""One start and one target under a grammar with calls, beside the search from each end alone."""

import random
import statistics
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from .bench import Bench
from .measure import Result
from .program import Program
from .report import at_most, figure

CASES = [
    ("bio/go", "same-layer"),
    ("java/avrora", "points-to"),
    ("spec-flow/leela", "value-flow"),
    ("spec-alias/povray", "field-alias"),
]
PAIRS = 4


def one_pair(bench: Bench) -> None:
    """Each time includes compiling the grammar and indexing the edges, as a user of the program pays for both."""
    report, program = bench.report, bench.program
    columns = ["case", "answer", "the pair, s", "from its start, s", "to its target, s", "to the cheaper", "at worst"]
    report.table(f"One pair, to the cheaper end's search: medians of {PAIRS} pairs", *columns)
    for name, query in CASES:
        graph, grammar = bench.inputs.graph(name), bench.inputs.query(query)
        for is_joined in (True, False):
            times = []
            for start, target in islice(_pairs(program, graph, grammar, is_joined=is_joined), PAIRS):
                what, sides = f"{name}, {query}, from {start} to {target}", [["--from", start], ["--to", target]]
                both = report.checked(what, program.count(graph, grammar, *sides[0], *sides[1]), int(is_joined))
                outcomes = [both, *(report.checked(what, program.count(graph, grammar, *side), None) for side in sides)]
                times.append([each.seconds if isinstance(each, Result) else program.limit for each in outcomes])
            ratios = [pair / min(ends) for pair, *ends in times]
            medians = (figure(statistics.median(column)) for column in [*zip(*times, strict=True), ratios])
            report.row(f"{name}, {query}", str(is_joined).lower(), *medians, at_most(max(ratios), 2.5))


def _pairs(program: Program, graph: Path, grammar: Path, *, is_joined: bool) -> Iterator[tuple[str, str]]:
    """Seeded pairs of distinct vertices. Both ends of a false one are in true ones, so that neither is a dead end."""
    tails = [edge.split()[0] for edge in graph.read_text(encoding="utf-8").splitlines()]
    draw = random.Random(len(tails) + is_joined)
    earlier: set[str] = set()
    while True:
        start = draw.choice(tails)
        ends = {pair.split()[1] for pair in program.pairs(graph, grammar, "--from", start)} - {start}
        if ends and (targets := ends if is_joined else earlier - ends - {start}):
            yield start, draw.choice(sorted(targets))
        earlier = ends or earlier
