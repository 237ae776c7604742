"""Who is reached by transfers in rising time, which takes `previous`."""

import math
import random
from collections.abc import Iterator
from itertools import chain

from .bench import Bench
from .report import at_most, count, mebibytes, ratio, seconds

RISING = "-[r WHERE r.t > previous.t]->+"
SIZES = (10_000, 100_000, 1_000_000)
STARTS = 3

Transfer = tuple[int, int]


def rising(bench: Bench) -> None:
    """Linear growth is the power 1. The target leaves room for sorting, and for outgrowing the processor's cache."""
    report, program = bench.report, bench.program.alone()
    columns = ["transfers", "accounts reached", "transfers followed", "count, s", "MiB", "time grows to the power"]
    report.table(f"`{RISING}` from {STARTS} accounts", *columns)
    first = None
    for size in SIZES:
        transfers, draw = list(_transfers(size)), random.Random(size)
        rows = [f"{payer},{payee},PAID,{time}" for time, (payer, payee) in enumerate(transfers)]
        draw.shuffle(rows)
        graph = bench.inputs.file(f"transfers-{size}.csv", chain(["from,to,type,t"], rows))
        starts = draw.sample(sorted({payer for payer, _ in transfers[: size // 10]}), STARTS)
        reached, followed = map(sum, zip(*(_sweep(transfers, start) for start in starts), strict=True))
        flags = (word for start in starts for word in ("--from", str(start)))
        ours = report.checked(graph.name, program.count(graph, RISING, *flags), reached)
        times = first and ratio(ours, first[0])
        power = at_most(math.log(times, followed / first[1]), 1.25) if first and times else ""
        report.row(f"{size:,}", count(ours), f"{followed:,}", seconds(ours), mebibytes(ours), power)
        first = first or (ours, followed)


def _transfers(size: int) -> Iterator[Transfer]:
    """In the order of time, among a tenth as many accounts. The busiest hundredth of those has a fifth of the ends."""
    draw, accounts = random.Random(size), size // 10
    for _ in range(size):
        yield int(accounts * draw.random() ** 3), int(accounts * draw.random() ** 3)


def _sweep(transfers: list[Transfer], start: int) -> tuple[int, int]:
    """The accounts that are reached and the transfers that are followed, by one pass in the order of time."""
    reached, followed = set(), 0
    for payer, payee in transfers:
        if payer == start or payer in reached:
            reached.add(payee)
            followed += 1
    return len(reached), followed
