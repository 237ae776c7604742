"""The experiments. Each prints one table, with every target beside its figure."""

import math
import statistics
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from . import chart
from .faults import Faults
from .inputs import Case, Inputs
from .measure import Outcome, Result
from .peers import Peer, race
from .program import Program
from .report import Report, at_least, at_most, count, figure, mebibytes, quickest, ratio, seconds

FIELD = [
    ("bio/go", "g1"),
    ("bio/go-closure", "g1"),
    ("bio/go-closure", "g2"),
    ("bio/taxonomy", "g1"),
    ("bio/taxonomy", "g2"),
    ("rdf/enzyme", "geo"),
    ("rdf/pathways", "same-layer"),
    ("rdf/enzyme", "same-layer"),
    ("java/avrora", "points-to"),
    ("spec-flow/leela", "value-flow"),
    ("spec-flow/x264", "value-flow"),
    ("spec-alias/leela", "field-alias"),
    ("spec-alias/x264", "field-alias"),
    ("spec-alias/povray", "field-alias"),
    ("spec-alias/parest", "field-alias"),
]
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


@dataclass(frozen=True)
class Bench:
    program: Program
    inputs: Inputs
    report: Report
    peers: list[Peer]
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


def field(bench: Bench) -> None:
    report, bars = bench.report, []
    columns = ["case", "pairs", "count, s", "list, s", "MiB", "best peer", "its s", "its MiB", "speed-up", "memory"]
    report.table("All pairs, against the best peer", *columns)
    for case in (bench.inputs.case(*names) for names in FIELD):
        ours = bench.count(case)
        listed = report.checked(case.name, bench.program.list(case.graph, case.grammar), case.pairs)
        name, peer = bench.best_peer(case, bench.program.limit)
        memory = None
        if isinstance(ours, Result) and isinstance(peer, Result):
            bars.append(chart.Entry(case.name, ours.seconds, peer.seconds))
            memory = ours.peak_bytes / peer.peak_bytes
        own_cells = [case.name, f"{case.pairs:,}", seconds(ours), seconds(listed), mebibytes(ours)]
        report.row(*own_cells, name, seconds(peer), mebibytes(peer), at_least(ratio(peer, ours), 1), at_most(memory, 1))
    mean = statistics.geometric_mean(bar.theirs / bar.ours for bar in bars) if bars else None
    report.note(f"Geometric mean of the speed-up, over {len(bars)} of {len(FIELD)} cases: {at_least(mean, 15)}.")
    if bench.chart_file and bars:
        bench.chart_file.write_text(chart.draw(bars), encoding="utf-8")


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
    bench.report.table("One thread against two", "case", "one, s", "two, s", "speed-up")

    def row(name: str, one: Outcome, two: Outcome) -> None:
        # Below a second the only demand is that a second thread costs nothing, give or take the noise.
        target = 1.6 if isinstance(one, Result) and one.seconds > 1 else 0.9
        bench.report.row(name, seconds(one), seconds(two), at_least(ratio(one, two), target))

    for names in [("rdf/wine", "g1"), ("bio/taxonomy", "g2"), ("spec-alias/perlbench", "field-alias")]:
        case = bench.inputs.case(*names)
        row(case.name, bench.count(case, threads=1), bench.count(case, threads=2))
    # No real case takes a second, so these are made to.
    omnetpp, tree = bench.inputs.case("spec-alias/omnetpp", "field-alias"), bench.inputs.tree(3_000_000)
    made: list[tuple[str, Path, Path | str]] = [
        (f"20,000 vertices at 0.001, `{BALANCED}`", bench.inputs.dense(20_000, 0.001), BALANCED),
        ("six copies of spec-alias/omnetpp, field-alias", bench.inputs.copies(omnetpp.graph, 6), omnetpp.grammar),
        ("random tree of 3,000,000, `a+`", tree, "a+"),
        ("random tree of 3,000,000, `S -> a S? ^a`", tree, "S -> a S? ^a"),
        (f"two cycles of 2,000, `{BALANCED}`", bench.inputs.two_cycles(2_000), BALANCED),
    ]
    for name, graph, grammar in made:
        outcomes = [bench.program.count(graph, grammar, threads=threads) for threads in (1, 2)]
        row(name, *bench.report.agreeing(name, outcomes))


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
    section.__name__: section for section in (field, large, spelling, threads, sides, dense, filling, growth, faults)
}
