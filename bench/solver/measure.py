"""Runs a solver as a process, and reads its time, its count and its peak memory."""

import functools
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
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
    # The error with which it declined the input. There is then no count, and the time is the process's.
    refusal: str | None = None
    # Its standard error and, if that was kept, its output.
    printed: str = field(default="", repr=False)


@dataclass(frozen=True)
class Failure:
    """Why there is no result. `timed_out` tells a slow solver from a broken one."""

    reason: str
    timed_out: bool = False


Outcome = Result | Failure
Reader = Callable[[str], tuple[float, int]]


@dataclass(frozen=True)
class Method:
    """How a command is run and read."""

    # Gets what the command printed, and returns seconds and pairs.
    read: Reader
    limit: float
    keep_output: bool = True
    # With this in its last line, an exit status of 1 is a result.
    refusal: re.Pattern[str] | None = None
    standard_input: Path = Path(os.devnull)


def fastest(commands: Sequence[Arguments], method: Method) -> list[Outcome]:
    """The quickest of a few runs of each command. They take turns, so that a busy spell slows all alike."""
    runs: list[list[Result]] = [[] for _ in commands]
    failures: dict[int, Failure] = {}
    for turn in range(MOST_RUNS):
        # Each goes first in turn, as the first may find its files in no cache.
        for at in range(len(commands))[:: -1 if turn % 2 else 1]:
            if at not in failures and sum(result.wall_seconds for result in runs[at]) < ENOUGH_SECONDS:
                outcome = _run(commands[at], method)
                if isinstance(outcome, Failure):
                    failures[at] = outcome
                else:
                    runs[at].append(outcome)
    return [failures.get(at) or min(results, key=lambda result: result.seconds) for at, results in enumerate(runs)]


@functools.cache
def _gnu_time() -> str | None:
    """A process's peak starts at the size of its parent. GNU time is a far smaller parent than Python."""
    for path in filter(None, map(shutil.which, ("time", "gtime"))):
        if b"GNU" in subprocess.run([path, "--version"], capture_output=True, check=False).stdout:
            return path
    return None


def _run(command: Arguments, method: Method) -> Outcome:
    limit, launcher = method.limit, _gnu_time()
    with tempfile.TemporaryFile("w+", errors="replace") as printed, tempfile.NamedTemporaryFile("r") as peak:
        if launcher:
            command = [launcher, "--quiet", "--format=%M", f"--output={peak.name}", *command]
        began = time.perf_counter()
        output = printed if method.keep_output else subprocess.DEVNULL
        try:
            # In a group of its own, so that the limit also ends what a wrapper script has started.
            with method.standard_input.open("rb") as given:
                process = subprocess.Popen(command, stdin=given, stdout=output, stderr=printed, start_new_session=True)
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
        text, kibibytes = printed.read(), peak.read().strip()
    peak_bytes = int(kibibytes) * 1024 if kibibytes else usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    last_line = text.strip().rpartition("\n")[2][:200]
    if process.returncode != 0 and wall_seconds >= limit:
        return Failure(f"over {limit:.0f} s", timed_out=True)
    if process.returncode == 1 and method.refusal and method.refusal.search(last_line):
        return Result(wall_seconds, 0, peak_bytes, wall_seconds, last_line)
    if process.returncode != 0:
        return Failure(f"exit status {process.returncode}: {last_line}")
    try:
        seconds, pairs = method.read(text)
    except (KeyError, ValueError):
        return Failure(f"no time and count in its output: {last_line}")
    return Result(seconds, pairs, peak_bytes, wall_seconds, printed=text)
