"""All pairs of the cases that the field publishes, beside other solvers."""

from . import chart
from .bench import Bench
from .measure import Result
from .report import at_least, at_most, figure, mean, mebibytes, quickest, ratio, seconds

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
# Hierarchies with small answers, which a few sparse products solve.
SPARSE = {"bio/go-closure", "bio/taxonomy"}


def field(bench: Bench) -> None:
    report, bars, listings = bench.report, [], []
    columns = ["case", "pairs", "count, s", "list, s", "MiB", "best peer", "its s", "its MiB"]
    report.table("All pairs, against the best peer", *columns, "speed-up", "when listing", "memory")
    for graph, query in FIELD:
        case = bench.inputs.case(graph, query)
        ours = bench.count(case)
        listed = report.checked(case.name, bench.program.list(case.graph, case.grammar), case.pairs)
        name, peer = bench.best_peer(case, bench.program.limit)
        counting, listing, memory = ratio(peer, ours), ratio(peer, listed), None
        listings.append(listing)
        if isinstance(ours, Result) and isinstance(peer, Result):
            bars.append(chart.Entry(case.name, ours.seconds, peer.seconds))
            memory = ours.peak_bytes / peer.peak_bytes
        if graph in SPARSE:
            verdicts = [at_least(counting, 2.5), at_least(listing, 1.2)]
        else:
            verdicts = [at_least(counting, 1), figure(listing)]
        own_cells = [case.name, f"{case.pairs:,}", seconds(ours), seconds(listed), mebibytes(ours)]
        report.row(*own_cells, name, seconds(peer), mebibytes(peer), *verdicts, at_most(memory, 1))
    means = at_least(mean(bar.theirs / bar.ours for bar in bars), 15), at_least(mean(listings), 15)
    report.note(f"Geometric mean over {len(bars)} of {len(FIELD)} cases: {means[0]}, and when listing {means[1]}.")
    if bench.chart_file and bars:
        bench.chart_file.write_text(chart.draw(bars), encoding="utf-8")


def ascent(bench: Bench) -> None:
    report, speed_ups = bench.report, []
    columns = ["case", "count, s", "MiB", "ascent, s", "parallel, s", "the faster's MiB", "speed-up"]
    report.table("All pairs, against Datalog", *columns)
    for case in (bench.inputs.case(*names) for names in FIELD):
        ours, runs = bench.count(case), bench.crates.ascent(case.query, case.graph, bench.short_limit)
        serial, parallel = (run and report.checked(f"{case.name}, ascent", run, case.pairs) for run in runs)
        best = quickest([serial, parallel])
        speed_ups.append(ratio(best, ours))
        cells = [seconds(ours), mebibytes(ours), seconds(serial), seconds(parallel), mebibytes(best)]
        report.row(case.name, *cells, at_least(speed_ups[-1], 1))
    if speed_up := mean(speed_ups):
        finished = sum(map(bool, speed_ups))
        report.note(f"Geometric mean over the {finished} of {len(FIELD)} cases that it finished: {figure(speed_up)}.")
