"""Rules with `&` and `& !`, beside their parts and beside Datalog."""

from .bench import Bench
from .measure import Result
from .report import at_least, at_most, count, mebibytes, quickest, ratio, seconds

FLOW = "Flow -> (a | call_{i} Flow ret_{i})*"
RANK = "Rank -> subClassOf Rank? ^subClassOf"
ALIAS = "V -> (M? ^a)* (M | ^f_{i} V f_{i})? (a M?)*; M -> ^d V d"
G2 = "G2 -> ^subClassOf G2 subClassOf | subClassOf"
# A graph, two conjuncts of which the first has the fewer pairs, and the rules that they call.
CONJUNCTS = [
    ("bio/go", "subClassOf+", "subClassOf* part_of (subClassOf | part_of)*", ""),
    ("bio/go", "G2", "subClassOf+", G2),
    ("bio/taxonomy", "G2", "subClassOf subClassOf?", G2),
    ("rdf/pathways", "subClassOf ^subClassOf", "Rank", RANK),
    ("spec-flow/leela", "Flow", "^Flow", FLOW),
    ("spec-alias/leela", "(a | d)+", "V", ALIAS),
]
# By their names in bench/peers.
STRATIFIED = {
    "cousins": ("rdf/pathways", "S -> Rank & !(subClassOf ^subClassOf)", RANK),
    "one-way-flow": ("spec-flow/leela", "S -> Flow & !^Flow", FLOW),
    "twins": ("bio/go", "S -> part_of S? ^part_of & subClassOf S? ^subClassOf", ""),
}


def conjunction(bench: Bench) -> None:
    """The answer is checked by listing both conjuncts, and intersecting them here."""
    report, program = bench.report, bench.program.alone()
    report.table("`A & B`, to `A` and `B`", "graph", "`A & B`", "pairs", "A, s", "B, s", "both, s", "to their sum")
    for name, left, right, rules in CONJUNCTS:
        graph, body = bench.inputs.graph(name), f"{left} & {right}"
        first, second, joint = (_grammar(f"S -> {each}", rules) for each in (left, right, body))
        fewer = set(program.pairs(graph, first))
        common = sum(pair in fewer for pair in program.pairs(graph, second))
        a, b, both = (
            report.checked(f"{name}, {grammar}", program.count(graph, grammar), pairs)
            for grammar, pairs in [(first, len(fewer)), (second, None), (joint, common)]
        )
        share = None
        if isinstance(a, Result) and isinstance(b, Result) and isinstance(both, Result):
            share = both.seconds / (a.seconds + b.seconds)
        report.row(name, f"`{body}`", count(both), seconds(a), seconds(b), seconds(both), at_most(share, 1.5))


def stratified(bench: Bench) -> None:
    report, program = bench.report, bench.program.alone()
    columns = ["graph", "rule", "pairs", "count, s", "MiB", "ascent, s", "parallel, s", "the faster's MiB", "speed-up"]
    report.table("Stratified rules, against Datalog", *columns)
    for query, (name, rule, rules) in STRATIFIED.items():
        graph = bench.inputs.graph(name)
        runs = bench.crates.ascent(query, graph, program.limit)
        best = quickest(runs)
        pairs = best.pairs if best else None
        serial, parallel = (run and report.checked(f"{query}, ascent", run, pairs) for run in runs)
        ours = report.checked(query, program.count(graph, _grammar(rule, rules)), pairs)
        cells = [count(ours), seconds(ours), mebibytes(ours), seconds(serial), seconds(parallel), mebibytes(best)]
        report.row(name, f"`{rule}`", *cells, at_least(ratio(best, ours), 1))


def _grammar(*rules: str) -> str:
    return "; ".join(filter(None, rules))
