"""Inputs that tempt the engine to spend far more than a limit allows, or than a twin with a like answer needs."""

import random
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate, chain, cycle, islice, repeat
from pathlib import Path

from .inputs import Inputs
from .measure import Outcome, Result
from .program import Program
from .report import Report, at_most, count, figure, mebibytes, seconds

OUT_OF_MEMORY = re.compile("--max-memory")
TOO_MUCH_TEXT = re.compile("--max-memory|entit", re.IGNORECASE)

CHAIN = 400_000
NESTED, REGULAR = "S -> (a | b S c)*", "(a | b | c)*"


def _random_balanced() -> Iterator[str]:
    """Each label at even odds, of those that leave the word able to end balanced."""
    draw, depth = random.Random(CHAIN), 0
    for left in range(CHAIN, 0, -1):
        label = draw.choice("a" * (depth < left) + "b" * (depth + 1 < left) + "c" * (depth > 0))
        depth += (label == "b") - (label == "c")
        yield label


# In none of these does a `c` come before its `b`.
SHAPES: dict[str, Callable[[], Iterable[str]]] = {
    "only-a": lambda: repeat("a", CHAIN),
    "mostly-a": lambda: islice(cycle("aaaaaaaabc"), CHAIN),
    "bac": lambda: islice(cycle("bac"), CHAIN),
    "bc": lambda: islice(cycle("bc"), CHAIN),
    "deep": lambda: chain(repeat("b", CHAIN // 2), repeat("c", CHAIN // 2)),
    "random": _random_balanced,
}


@dataclass(frozen=True)
class Faults:
    """Times and memory are those of the whole process, since loading and compiling are on trial too."""

    program: Program
    inputs: Inputs
    report: Report

    def run(self) -> None:
        self.report.table("Under a memory limit", "input", "outcome", "s", "MiB", "limit, MiB", "memory to the limit")
        self._values_times_edges()
        self._long_rules()
        self._nested_entities()
        self._label_tests()
        columns = ["input", "rows", "s", "MiB", "twin", "its s", "its MiB", "time to the twin", "memory to the twin"]
        self.report.table("Beside a twin", *columns)
        self._chains()
        self._rule_that_derives_nothing()
        self._ambiguous_closure()
        self._subgraph_to_targets()

    def _values_times_edges(self) -> None:
        """Only `a_0`, the first `b` edge and `c_0` make a path."""
        parallel = (f"0 1 a_{index}" for index in range(9_000))
        fan = (f"1 {head} b" for head in range(2, 90_002))
        graph = self.inputs.file("values-times-edges.txt", chain(parallel, fan, ["2 90002 c_0"]))
        name = "`a_{i} b c_{i}` by matrices, 9,000 values into 90,000 edges"
        self._limited(name, 32, graph, "a_{i} b c_{i}", "--algorithm", "matrix", pairs=1)

    def _long_rules(self) -> None:
        """A loop spells any number of `a`."""
        rules = self.inputs.file("long-rules.cfg", ["S -> A B C D", *(f"{head} -> a{{100000}}" for head in "ABCD")])
        self._limited("four rules `a{100000}`", 64, self.inputs.file("loop.txt", ["0 0 a"]), rules, pairs=1)

    def _nested_entities(self) -> None:
        entities = (f'<!ENTITY e{level + 1} "' + f"&e{level};" * 10 + '">' for level in range(8))
        lines = [
            '<?xml version="1.0"?>',
            '<!DOCTYPE rdf:RDF [<!ENTITY e0 "xxx">',
            *entities,
            "]>",
            '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="urn:x:">',
            '<rdf:Description rdf:about="urn:1"><p>&e8;</p></rdf:Description></rdf:RDF>',
        ]
        name, graph = "RDF/XML with eight levels of entities", self.inputs.file("nested-entities.rdf", lines)
        outcome = self.program.run("reach", graph, "p", "--count", "--max-memory", "16M", refusal=TOO_MUCH_TEXT)
        outcome = self.report.checked(name, outcome, None)
        self._limit_row(name, outcome, 16, must="refused", time=at_most(_wall(outcome), 1))

    def _label_tests(self) -> None:
        """Each vertex has one of the labels, so every edge is a pair."""
        vertices, labels = 300_000, 200
        graph = self.inputs.chain(f"a-{vertices - 1}", repeat("a", vertices - 1))
        nodes = self.inputs.file("labelled.csv", chain(["id,labels"], (f"{v},L{v % labels}" for v in range(vertices))))
        tests = " | ".join(f"(:L{label})" for label in range(labels))
        rules = self.inputs.file("label-tests.cfg", [f"({tests}) a"])
        name = "200 label tests on 300,000 vertices"
        self._limited(name, 128, graph, rules, "--nodes", nodes, pairs=vertices - 1, must="answered")

    def _chains(self) -> None:
        """The start is paired with the end of each balanced prefix, and by the twin with every vertex."""
        for shape, labels in SHAPES.items():
            name, graph = f"`{NESTED}` from one start, chain `{shape}`", self.inputs.chain(shape, labels())
            depths = accumulate(((label == "b") - (label == "c") for label in labels()), initial=0)
            balanced = sum(depth == 0 for depth in depths)
            ours = self.report.checked(name, self.program.count(graph, NESTED, "--from", "0"), balanced)
            twin = self.report.checked(f"{name}, twin", self.program.count(graph, REGULAR, "--from", "0"), CHAIN + 1)
            self._twin_row(name, ours, f"`{REGULAR}`", twin, memory=3)

    def _rule_that_derives_nothing(self) -> None:
        """`Z_i` never ends, so the answer is the published one."""
        case, plain = self.inputs.case("spec-alias/x264", "field-alias"), self.inputs.data / "formats/cnf/aa.cnf"
        lines = ["V Z_i f_i", "Z_i Z_i a", *plain.read_text(encoding="utf-8").splitlines()]
        name = "spec-alias/x264, CNF with an indexed rule that derives nothing"
        ours, twin = (
            self.report.checked(f"{name}, {rules.name}", self.program.count(case.graph, rules), case.pairs)
            for rules in (self.inputs.file("derives-nothing.cnf", lines), plain)
        )
        # The same, give or take the noise.
        self._twin_row(name, ours, "without that rule", twin, time=1.5, memory=1.5)

    def _ambiguous_closure(self) -> None:
        """The chain is the one path between its ends."""
        length = 1_200
        graph, ends = self.inputs.chain(f"a-{length}", repeat("a", length)), ["--from", "0", "--to", str(length)]
        for command, rows in [("paths", 1), ("subgraph", length)]:
            name = f"`{command}` of `S -> S S | a` for one pair, chain of 1,200"
            ours, twin = (
                self.report.checked(f"{name}, {grammar}", self.program.run(command, graph, grammar, *ends), rows)
                for grammar in ("S -> S S | a", "a+")
            )
            self._twin_row(name, ours, "`a+`", twin, time=3)

    def _subgraph_to_targets(self) -> None:
        """A search with no targets gives the answer too, where an `end` edge leaves each target and ends the word."""
        graph, rules = self.inputs.graph("taint/scipiex"), self.inputs.query("taint-fields")
        edges = graph.read_text(encoding="utf-8").splitlines()
        half = sorted({vertex for edge in edges for vertex in edge.split()[:2]}, key=int)[::2]
        listed = self.inputs.file("scipiex-half.vertices", half)
        marked = self.inputs.file("scipiex-marked.txt", [*edges, *(f"{vertex} sink end" for vertex in half)])
        ended = self.inputs.file("taint-ended.cfg", ["T -> S end", *rules.read_text(encoding="utf-8").splitlines()])
        name = "`subgraph` of taint/scipiex, taint-fields, to half of the vertices"
        judge = self.report.checked(
            f"{name}, marked", self.program.run("subgraph", marked, ended, "--start", "T"), None
        )
        # `S` derives the empty word, so every `end` edge is on a path.
        rows = judge.pairs - len(half) if isinstance(judge, Result) else None
        ours = self.report.checked(name, self.program.run("subgraph", graph, rules, "--to-file", listed), rows)
        twin = self.program.run("subgraph", graph, rules, "--from-file", listed)
        self._twin_row(name, ours, "from that half", self.report.checked(f"{name}, twin", twin, None), time=3, memory=3)

    def _limited(
        self, name: str, limit: int, graph: Path, grammar: Path | str, *flags: str | Path, pairs: int, must: str = ""
    ) -> None:
        flags = (*flags, "--count", "--max-memory", f"{limit}M")
        outcome = self.program.run("reach", graph, grammar, *flags, refusal=OUT_OF_MEMORY)
        outcome = self.report.checked(name, outcome, None if isinstance(outcome, Result) and outcome.refusal else pairs)
        self._limit_row(name, outcome, limit, must=must, time=figure(_wall(outcome)))

    def _limit_row(self, name: str, outcome: Outcome, limit: int, *, must: str, time: str) -> None:
        """`must` is `answered`, `refused`, or empty where either will do."""
        if isinstance(outcome, Result):
            verdict, share = "refused" if outcome.refusal else "answered", outcome.peak_bytes / (limit << 20)
        else:
            verdict, share = seconds(outcome), None
        verdict += "" if must in ("", verdict) else f" (must be {must}, **missed**)"
        self.report.row(name, verdict, time, mebibytes(outcome), str(limit), at_most(share, 1))

    def _twin_row(
        self, name: str, ours: Outcome, twin_name: str, twin: Outcome, *, time: float = 0, memory: float = 0
    ) -> None:
        """`time` and `memory` are the most that the ratios may be, or 0 for no target."""
        ratios: list[float | None] = [None, None]
        if isinstance(ours, Result) and isinstance(twin, Result):
            ratios = [ours.wall_seconds / twin.wall_seconds, ours.peak_bytes / twin.peak_bytes]
        verdicts = (
            at_most(each, most) if most else figure(each) for each, most in zip(ratios, (time, memory), strict=True)
        )
        own, its = ([figure(_wall(each)) or seconds(each), mebibytes(each)] for each in (ours, twin))
        self.report.row(name, count(ours), *own, twin_name, *its, *verdicts)


def _wall(outcome: Outcome) -> float | None:
    return outcome.wall_seconds if isinstance(outcome, Result) else None
