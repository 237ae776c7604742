"""The short experiments, and the list of all. Each prints a table, with every target beside its figure."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from .bench import Bench
from .conjunction import conjunction, stratified
from .faults import Faults
from .field import ascent, field
from .measure import Outcome, Result
from .one_pair import one_pair
from .refinement import refinement
from .report import at_least, at_most, count, figure, mean, mebibytes, quickest, ratio, seconds
from .rising import rising
from .standing import standing

# A tenth of the seconds that a plain bit-parallel GLL took, on one thread of a 2-core EPYC.
LARGE = {"spec-alias/omnetpp": 4.5, "spec-alias/imagick": 4.7, "spec-alias/perlbench": 50.9}
# Other forms of a query: files in the data folder, or text.
SPELLINGS = {
    ("spec-flow/x264", "value-flow"): ["queries/value-flow-bnf.cfg", "formats/cnf/vf.cnf", "formats/cnf/pocr-vf.cfg"],
    ("spec-alias/x264", "field-alias"): [
        "queries/field-alias-bnf.cfg",
        "formats/cnf/aa.cnf",
        "formats/cnf/pocr-aa.cfg",
    ],
    ("java/avrora", "points-to"): ["formats/cnf/java_points_to.cnf", "formats/cnf/java_points_to_rewritten.cnf"],
    ("bio/go", "g1"): ["formats/cnf/nested_parentheses_subClassOf_type.cnf", "formats/rsm/g1.txt"],
    ("bio/chebi", "ancestors"): ["S -> S S | subClassOf", "S -> S subClassOf | subClassOf", "S -> subClassOf S?"],
}
BALANCED = "S -> a S? b"
DYCK = "S -> a S b S | eps"


def large(bench: Bench) -> None:
    bench.report.table("The hardest cases", "case", "pairs", "count, s", "GiB", "peer", "its s")
    cases = [(bench.inputs.case(graph, "field-alias"), target) for graph, target in LARGE.items()]
    for case, target in [*cases, (bench.inputs.case("synthetic/two-cycles-1024", "anbn"), None)]:
        ours = bench.count(case)
        time, memory = (ours.seconds, ours.peak_bytes / 2**30) if isinstance(ours, Result) else (None, None)
        name, peer = bench.best_peer(case, bench.short_limit)
        own_time = at_most(time, target) if target and time else seconds(ours)
        bench.report.row(case.name, f"{case.pairs:,}", own_time, at_most(memory, 4), name, seconds(peer))


def spelling(bench: Bench) -> None:
    bench.report.table("One query, spelled in several ways", "case", "form", "count, s", "times the best form")
    for names, forms in SPELLINGS.items():
        case = bench.inputs.case(*names)
        outcomes = {case.grammar.name: bench.count(case)}
        for form in forms:
            grammar = form if "->" in form else bench.inputs.data / form
            outcome = bench.program.count(case.graph, grammar)
            outcomes[Path(form).name] = bench.report.checked(f"{case.name}, {form}", outcome, case.pairs)
        best = quickest(outcomes.values())
        for form, outcome in outcomes.items():
            bench.report.row(case.name, f"`{form}`", seconds(outcome), at_most(ratio(outcome, best), 2))


def threads(bench: Bench) -> None:
    bench.report.table("One thread against two", "case", "one, s", "two, s", "speed-up", "of two processes")
    long_solves: list[float | None] = []

    def row(name: str, one: Outcome, two: Outcome, apart: float | None = None, *, is_divisible: bool = True) -> None:
        is_long = is_divisible and isinstance(one, Result) and one.seconds > 1
        if is_long:
            long_solves.append(ratio(one, two))
        # Of the others the only demand is that a second thread costs nothing, give or take the noise.
        verdict = at_least(ratio(one, two), 1.3 if is_long else 0.9)
        bench.report.row(name, seconds(one), seconds(two), verdict, figure(apart))

    for names in [("rdf/wine", "g1"), ("bio/taxonomy", "g2"), ("spec-alias/perlbench", "field-alias")]:
        case = bench.inputs.case(*names)
        row(case.name, bench.count(case, threads=1), bench.count(case, threads=2))
    # No real case takes a second, so these are made to.
    omnetpp, tree = bench.inputs.case("spec-alias/omnetpp", "field-alias"), bench.inputs.tree(3_000_000)
    cycles = bench.inputs.two_cycles(2_000)
    made: list[tuple[str, Path, Path | str]] = [
        (f"20,000 vertices at 0.001, `{BALANCED}`", bench.inputs.dense(20_000, 0.001), BALANCED),
        ("six copies of spec-alias/omnetpp, field-alias", bench.inputs.copies(omnetpp.graph, 6), omnetpp.grammar),
        ("random tree of 3,000,000, `a+`", tree, "a+"),
        ("random tree of 3,000,000, `S -> a S? ^a`", tree, "S -> a S? ^a"),
        (f"two cycles of 2,000, `{BALANCED}`", cycles, BALANCED),
    ]
    for name, graph, grammar in made:
        outcomes = [bench.program.count(graph, grammar, threads=threads) for threads in (1, 2)]
        one, two = bench.report.agreeing(name, outcomes)
        # On the cycles each pair follows from the one before.
        row(name, one, two, _two_processes(bench, graph, grammar, one), is_divisible=graph != cycles)
    verdict = at_least(mean(long_solves), 1.6)
    bench.report.note(f"Geometric mean of the {len(long_solves)} solves over a second, the cycles aside: {verdict}.")


def _two_processes(bench: Bench, graph: Path, grammar: Path | str, alone: Outcome) -> float | None:
    """The most that the machine gives: how much more gets done by two processes that share nothing."""
    with ThreadPoolExecutor(2) as pool:
        runs = [pool.submit(bench.program.alone().count, graph, grammar, threads=1) for _ in range(2)]
    return sum(ratio(alone, run.result()) or 0 for run in runs) or None


def sides(bench: Bench) -> None:
    """These relations are symmetric, so the two questions have mirrored answers."""
    columns = ["case", "pairs", "as starts, s", "as targets, s", "ratio"]
    bench.report.table("Twenty vertices as starts and as targets", *columns)
    for names in [("bio/taxonomy", "g1"), ("rdf/enzyme", "same-layer"), ("spec-alias/povray", "field-alias")]:
        case = bench.inputs.case(*names)
        few = bench.inputs.some_vertices(case.graph, 20)
        outcomes = [bench.program.count(case.graph, case.grammar, flag, few) for flag in ("--from-file", "--to-file")]
        starts, targets = bench.report.agreeing(case.name, outcomes)
        bench.report.row(
            case.name, count(starts), seconds(starts), seconds(targets), at_most(ratio(targets, starts), 2)
        )


def dense(bench: Bench) -> None:
    columns = [
        "vertices",
        "edge probability",
        "grammar",
        "pairs",
        "gll, s",
        "matrix, s",
        "auto, s",
        "auto to the better",
    ]
    bench.report.table("Dense random graphs", *columns)
    program = replace(bench.program, limit=bench.short_limit)
    for vertices, probability in [(5_000, 0.001), (5_000, 0.01), (20_000, 0.001), (20_000, 0.01)]:
        graph = bench.inputs.dense(vertices, probability)
        for grammar in (BALANCED, DYCK):
            outcomes = [program.count(graph, grammar, "--algorithm", name) for name in ("gll", "matrix", "auto")]
            outcomes = bench.report.agreeing(f"{graph.name}, {grammar}", outcomes)
            verdict = at_most(ratio(outcomes[2], quickest(outcomes[:2])), 1.5)
            case = [f"{vertices:,}", f"{probability}", f"`{grammar}`", count(quickest(outcomes))]
            bench.report.row(*case, *map(seconds, outcomes), verdict)


def filling(bench: Bench) -> None:
    """Every vertex is paired with every other, but for those that have no `a` edge."""
    grammar = "S -> a S? ^a"
    bench.report.table(f"`{grammar}` on random graphs at 0.001", "vertices", "pairs", "count, s", "MiB")
    for vertices in (20_000, 40_000, 80_000):
        graph = bench.inputs.dense(vertices, 0.001)
        with graph.open(encoding="utf-8") as edges:
            tails = {edge.split()[0] for edge in edges if edge.rstrip().endswith("a")}
        outcome = bench.report.checked(graph.name, bench.program.count(graph, grammar), len(tails) ** 2)
        bench.report.row(f"{vertices:,}", count(outcome), seconds(outcome), mebibytes(outcome))


def growth(bench: Bench) -> None:
    columns = ["graph", "grammar", "size", "pairs", "count, s", "MiB", "time grows as size to the power"]
    bench.report.table("Growth at 1, 3 and 10 times the size", *columns)
    families: list[tuple[str, str, int, Callable[[int], Path]]] = [
        ("random tree", "S -> a S? ^a", 100_000, bench.inputs.tree),
        ("two cycles", BALANCED, 200, bench.inputs.two_cycles),
        ("dense, at 0.01", BALANCED, 1_000, lambda vertices: bench.inputs.dense(vertices, 0.01)),
    ]
    for name, grammar, unit, make in families:
        first = None
        for factor in (1, 3, 10):
            size = unit * factor
            # The cycles' lengths share no factor, so every vertex of the one reaches every vertex of the other.
            pairs = size * (size + 1) if make == bench.inputs.two_cycles else None
            outcome = bench.report.checked(f"{name}, {size}", bench.program.count(make(size), grammar), pairs)
            times = ratio(outcome, first)
            cells = [count(outcome), seconds(outcome), mebibytes(outcome), figure(times and math.log(times, factor))]
            bench.report.row(name, f"`{grammar}`", f"{size:,}", *cells)
            first = first or outcome


def faults(bench: Bench) -> None:
    Faults(bench.program, bench.inputs, bench.report).run()


SECTIONS = {
    section.__name__.replace("_", "-"): section
    for section in (
        *(field, ascent, large, spelling, threads, sides, one_pair, dense, filling, growth, faults),
        *(standing, conjunction, stratified, refinement, rising),
    )
}
