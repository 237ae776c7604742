"""A seeded history of a real graph: single edits, and then large batches."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .inputs import Case, Inputs

SINGLES = 40
PERCENTAGES = (1, 10, 50)


@dataclass(frozen=True)
class Batch:
    name: str
    # The graph after it. That is the case's own once all edges are back.
    graph: Path


@dataclass(frozen=True)
class History:
    """`edits` has `SINGLES` batches of one edit, one that makes the graph whole, and then the `large` ones."""

    start: Path
    edits: Path
    # The graph after some of the single edits, by their number.
    checkpoints: dict[int, Path]
    large: list[Batch]


def history(case: Case, inputs: Inputs) -> History:
    """The start lacks some edges, so that an added one is real and yet new. No single edit undoes another."""
    edges = case.graph.read_text(encoding="utf-8").splitlines()
    stem, draw = f"{case.graph.parent.name}-{case.graph.stem}", random.Random(len(edges))
    singles = draw.sample(range(len(edges)), SINGLES)
    added, removed = singles[::2], singles[1::2]
    shares = {share: draw.sample(range(len(edges)), len(edges) * share // 100) for share in PERCENTAGES}

    def without(name: str, absent: list[int]) -> Path:
        gone = set(absent)
        return inputs.file(f"{stem}-{name}.txt", (edge for at, edge in enumerate(edges) if at not in gone))

    def after(edits: int) -> Path:
        return without(f"after-{edits}", removed[: edits // 2] + added[(edits + 1) // 2 :])

    def lines() -> Iterator[str]:
        batches = [("+-"[at % 2], [edge]) for at, edge in enumerate(singles)]
        batches += [("+", removed), *((sign, share) for share in shares.values() for sign in "-+")]
        for sign, batch in batches:
            yield from (f"{sign} {edges[at]}" for at in batch)
            yield ""

    large = []
    for share, absent in shares.items():
        large += [Batch(f"{share}% removed", without(f"less-{share}", absent)), Batch(f"{share}% added", case.graph)]
    checkpoints = {edits: after(edits) for edits in (SINGLES // 2 - 1, SINGLES)}
    return History(after(0), inputs.file(f"{stem}.edits", lines()), checkpoints, large)
