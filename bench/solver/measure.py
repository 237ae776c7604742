"""Runs a solver as a process, and reads its time, its count and its peak memory."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

MOST_RUNS = 5
# A measurement is repeated until it has taken this long.
ENOUGH_SECONDS = 1.0

Arguments = Sequence[str | Path]


@dataclass(frozen=True)
class Result:
    """The solver's own solve time and count, with the process's peak resident bytes and wall time."""

    seconds: float
    pairs: int
    peak_bytes: int
    wall_seconds: float


@dataclass(frozen=True)
class Failure:
    """Why there is no result. `timed_out` tells a slow solver from a broken one."""

    reason: str
    timed_out: bool = False


Outcome = Result | Failure
Reader = Callable[[str], tuple[float, int]]


def fastest(command: Arguments, read: Reader, limit: float, *, keep_output: bool = True) -> Outcome:
    """The quickest of a few runs. `read` gets what the command printed, and returns seconds and pairs."""
    results: list[Result] = []
    while len(results) < MOST_RUNS and sum(result.wall_seconds for result in results) < ENOUGH_SECONDS:
        outcome = _run(command, read, limit, keep_output=keep_output)
        if isinstance(outcome, Failure):
            return outcome
        results.append(outcome)
    return min(results, key=lambda result: result.seconds)


def _run(command: Arguments, read: Reader, limit: float, *, keep_output: bool) -> Outcome:
    with tempfile.TemporaryFile("w+", errors="replace") as printed:
        began = time.perf_counter()
        output = printed if keep_output else subprocess.DEVNULL
        try:
            # In a group of its own, so that the limit also ends what a wrapper script has started.
            process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=output, stderr=printed, start_new_session=True
            )
        except OSError as error:
            return Failure(f"cannot run {command[0]}: {error.strerror}")
        timer = threading.Timer(limit, os.killpg, (process.pid, signal.SIGKILL))
        timer.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
        except KeyboardInterrupt:
            os.killpg(process.pid, signal.SIGKILL)
            raise
        finally:
            timer.cancel()
        wall_seconds = time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(status)
        printed.seek(0)
        text = printed.read()
    last_line = text.strip().rpartition("\n")[2][:200]
    if process.returncode != 0 and wall_seconds >= limit:
        return Failure(f"over {limit:.0f} s", timed_out=True)
    if process.returncode != 0:
        return Failure(f"exit status {process.returncode}: {last_line}")
    try:
        seconds, pairs = read(text)
    except (KeyError, ValueError):
        return Failure(f"no time and count in its output: {last_line}")
    return Result(seconds, pairs, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024), wall_seconds)


@dataclass(frozen=True)
class Program:
    """The `cfpq` program."""

    path: Path
    limit: float

    def count(self, graph: Path, grammar: Path | str, *flags: str | Path, threads: int = 2) -> Outcome:
        return self.list(graph, grammar, "--count", *flags, threads=threads)

    def list(self, graph: Path, grammar: Path | str, *flags: str | Path, threads: int = 2) -> Outcome:
        """Prints the pairs to the null device. A grammar is a file or its text."""
        query: Arguments = [grammar] if isinstance(grammar, Path) else ["-e", grammar]
        command: Arguments = [self.path, "reach", graph, *query, "--stats", "--threads", str(threads), *flags]
        return fastest(command, _read_stats, self.limit, keep_output=False)


def _read_stats(text: str) -> tuple[float, int]:
    stats = json.loads(text.strip().rpartition("\n")[2])
    return float(stats["solveSeconds"]), int(stats["pairs"])
