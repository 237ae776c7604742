"""Another build of the program, and how the one under test compares with it."""

import statistics
from dataclasses import dataclass, field
from pathlib import Path

from .measure import Arguments, Outcome, Result
from .report import Report, figure, mebibytes, ratio, seconds


@dataclass
class Baseline:
    path: Path
    # Each command, with the outcomes of the build under test and of this one.
    _runs: list[tuple[str, Outcome, Outcome]] = field(default_factory=list)

    def record(self, arguments: Arguments, ours: Outcome, theirs: Outcome) -> None:
        words = (f"{word.parent.name}/{word.name}" if isinstance(word, Path) else word for word in arguments)
        self._runs.append((" ".join(words), ours, theirs))

    def flush(self, section: str, report: Report) -> None:
        """Prints the runs since the last call. Two answers that differ are a fault."""
        if not self._runs:
            return
        columns = ["command", "s", "baseline, s", "time", "whole process", "MiB", "baseline, MiB", "memory"]
        report.table(f"The section `{section}`, as ratios to the baseline", *columns)
        times: dict[str, float] = {}
        for command, ours, theirs in self._runs:
            time = whole = memory = None
            if isinstance(ours, Result) and isinstance(theirs, Result):
                whole, memory = ours.wall_seconds / theirs.wall_seconds, ours.peak_bytes / theirs.peak_bytes
                if not ours.refusal and not theirs.refusal:
                    report.checked(f"{command}, beside the baseline", ours, theirs.pairs)
                    time = ratio(ours, theirs)
            if time:
                times[command] = time
            memory_cells = [mebibytes(ours), mebibytes(theirs), figure(memory)]
            report.row(f"`{command}`", _time(ours), _time(theirs), figure(time), figure(whole), *memory_cells)
        if times:
            mean, worst = statistics.geometric_mean(times.values()), max(times, key=times.__getitem__)
            report.note(f"Time: {figure(mean)} in the geometric mean, and at worst {figure(times[worst])} (`{worst}`).")
        self._runs.clear()


def _time(outcome: Outcome) -> str:
    return "refused" if isinstance(outcome, Result) and outcome.refusal else seconds(outcome)
