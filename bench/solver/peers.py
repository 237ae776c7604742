"""Other people's solvers: their inputs, and what they print. The user supplies each as a command."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .inputs import Case, Inputs
from .measure import Method, Outcome, Result, fastest

# The grammars that FastMatrixCFPQ's authors tuned for it, in the data folder's formats/cnf.
TUNED = {
    "g1": "nested_parentheses_subClassOf_type.cnf",
    "points-to": "java_points_to_rewritten.cnf",
    "value-flow": "vf.cnf",
    "field-alias": "aa.cnf",
}
# The other queries, in the same style.
WRITTEN = {
    "g2": "S H subClassOf; S subClassOf; H subClassOf_r S",
    "geo": "S H broaderTransitive_r; S broaderTransitive broaderTransitive_r; H broaderTransitive S",
    "same-layer": "S H subClassOf_r; S subClassOf subClassOf_r; H subClassOf S; S T type_r; S type type_r; T type S",
    "anbn": "S H b; S a b; H a S",
}
# POCR's special-purpose solvers have the grammar built in, and add the reversed edges themselves.
BUILT_IN = {"field-alias": {"a", "d", "f_i"}, "value-flow": {"a", "call_i", "ret_i"}}


@dataclass(frozen=True)
class Peer:
    """A solver for the one `query` that it has built in or, with `None`, for any grammar."""

    name: str
    command: list[str]
    query: str | None

    def solve(self, case: Case, inputs: Inputs, limit: float) -> Outcome:
        if self.query is None:
            grammar = _grammar(case.query, inputs)
            symbols, grammars = set(grammar.read_text(encoding="utf-8").split()), [grammar]
        else:
            symbols, grammars = BUILT_IN[self.query], []
        name = f"{case.graph.parent.name}-{case.graph.stem}-{case.query}-{'cnf' if grammars else 'built-in'}.g"
        graph = inputs.file(name, _edges(case.graph, symbols))
        return fastest([[*self.command, graph, *grammars]], Method(_read_report, limit))[0]


def race(peers: list[Peer], case: Case, inputs: Inputs, limit: float) -> dict[str, Outcome]:
    """Runs the peers that can solve `case`. One that falls well behind an earlier one is stopped."""
    outcomes = {}
    for peer in peers:
        if peer.query in (None, case.query):
            outcomes[peer.name] = outcome = peer.solve(case, inputs, limit)
            if isinstance(outcome, Result) and outcome.pairs == case.pairs:
                limit = min(limit, outcome.wall_seconds + 3)
    return outcomes


def _grammar(query: str, inputs: Inputs) -> Path:
    if query in TUNED:
        return inputs.data / "formats" / "cnf" / TUNED[query]
    rules = ("\t".join(rule.split()) for rule in WRITTEN[query].split(";"))
    return inputs.file(f"{query}.cnf", [*rules, "", "Count:", "S"])


def _edges(graph: Path, symbols: set[str]) -> Iterator[str]:
    """The edges that `symbols` name, reversed ones included, with indexes numbered from 0."""
    indexes: dict[str, int] = {}
    with graph.open(encoding="utf-8") as lines:
        for line in lines:
            tail, head, label = line.split()
            stem, _, index = label.rpartition("_")
            if index.isdigit():
                ending, column = "_i", f"\t{indexes.setdefault(index, len(indexes))}"
            else:
                stem, ending, column = label, "", ""
            for mark, source, target in (("", tail, head), ("_r", head, tail), ("bar", head, tail)):
                if stem + mark + ending in symbols:
                    yield f"{source}\t{target}\t{stem}{mark}{ending}{column}"


def _read_report(text: str) -> tuple[float, int]:
    report = dict(re.findall(r"^(AnalysisTime|#SEdges)\s+(\S+)", text, re.MULTILINE))
    return float(report["AnalysisTime"]), int(report["#SEdges"])
