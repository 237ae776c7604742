"""The real graphs with their known counts, and seeded synthetic graphs."""

import csv
import math
import random
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Case:
    """A query from every vertex of a real graph."""

    name: str
    query: str
    graph: Path
    grammar: Path
    pairs: int


@dataclass(frozen=True)
class Inputs:
    """`data` is only read. Generated files are kept in `work` between runs."""

    data: Path
    work: Path

    def case(self, graph: str, query: str) -> Case:
        with (self.data / "cases.tsv").open(encoding="utf-8") as table:
            rows = csv.DictReader(table, delimiter="\t")
            row = next(row for row in rows if (row["graph"], row["query"], row["step"]) == (graph, query, "1"))
        return Case(f"{graph}, {query}", query, self.graph(graph), self.query(query), int(row["pairs"]))

    def graph(self, name: str) -> Path:
        return self.data / "graphs" / f"{name}.txt"

    def query(self, name: str) -> Path:
        return self.data / "queries" / f"{name}.cfg"

    def file(self, name: str, lines: Iterable[str]) -> Path:
        """Writes `lines` unless the file is there. An interrupted write leaves no file of that name."""
        path = self.work / name
        if not path.exists():
            self.work.mkdir(parents=True, exist_ok=True)
            partial = path.with_name(f"{name}.partial")
            with partial.open("w", encoding="utf-8") as out:
                out.writelines(f"{line}\n" for line in lines)
            partial.replace(path)
        return path

    def dense(self, vertices: int, probability: float) -> Path:
        """Each ordered pair is an edge with `probability`, labelled `a` or `b` at even odds."""
        return self.file(f"dense-{vertices}-{probability}.txt", _random_edges(vertices, probability))

    def tree(self, vertices: int) -> Path:
        """Each vertex has an `a` edge to a random earlier one."""
        draw = random.Random(vertices)
        return self.file(f"tree-{vertices}.txt", (f"{at} {draw.randrange(at)} a" for at in range(1, vertices)))

    def two_cycles(self, length: int) -> Path:
        """Cycles of `length` + 1 `a` edges and `length` `b` edges that share vertex 0."""
        rings = {"a": [*range(length + 1), 0], "b": [0, *range(length + 1, 2 * length), 0]}
        edges = (f"{ring[at]} {ring[at + 1]} {label}" for label, ring in rings.items() for at in range(len(ring) - 1))
        return self.file(f"two-cycles-{length}.txt", edges)

    def chain(self, name: str, labels: Iterable[str]) -> Path:
        """A path from vertex 0 that spells `labels`."""
        return self.file(f"chain-{name}.txt", (f"{at} {at + 1} {label}" for at, label in enumerate(labels)))

    def copies(self, graph: Path, count: int) -> Path:
        """Disjoint copies, one after the other."""

        def lines() -> Iterator[str]:
            for copy in range(count):
                with graph.open(encoding="utf-8") as edges:
                    yield from (f"{copy}.{tail} {copy}.{head} {label}" for tail, head, label in map(str.split, edges))

        return self.file(f"{graph.parent.name}-{graph.stem}-times-{count}.txt", lines())

    def some_vertices(self, graph: Path, count: int) -> Path:
        """The tails of `count` edges, spread evenly over the file."""

        def tails() -> Iterator[str]:
            with graph.open(encoding="utf-8") as edges:
                stride = max(1, sum(1 for _ in edges) // count)
                edges.seek(0)
                yield from (line.split()[0] for at, line in enumerate(edges) if at % stride == stride - 1)

        return self.file(f"{graph.parent.name}-{graph.stem}-{count}.vertices", tails())


def _random_edges(vertices: int, probability: float) -> Iterator[str]:
    draw, scale, at = random.Random(vertices), math.log1p(-probability), -1
    # The gaps between edges are geometric, so the absent ones cost nothing.
    while (at := at + 1 + int(math.log1p(-draw.random()) / scale)) < vertices * vertices:
        yield f"{at // vertices} {at % vertices} {'ab'[draw.getrandbits(1)]}"
