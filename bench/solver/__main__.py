"""Benchmarks the solver, and prints Markdown tables. Run it from the repository root: python3 -m bench.solver"""

import argparse
import os
import shlex
import signal
import sys
from pathlib import Path

from .baseline import Baseline
from .bench import Bench
from .crates import ASCENT, DIFFERENTIAL, Crates
from .inputs import Inputs
from .peers import Peer
from .program import Program
from .report import Report
from .sections import SECTIONS

ROOT = Path(__file__).resolve().parents[2]
PEERS = """A peer is a command that prints AnalysisTime and #SEdges, as POCR and FastMatrixCFPQ do. Each flag may
repeat. Peers run in the order of these flags, and one that falls 3 s behind an earlier one is stopped."""


def main() -> int:
    parser = _parser()
    options = parser.parse_args()
    if unknown := [name for name in options.sections if name not in SECTIONS]:
        parser.error(f"no section {unknown[0]}; there are {', '.join(SECTIONS)}")
    if not (options.data / "cases.tsv").is_file():
        parser.error(f"no cases.tsv in {options.data}; give --data or set CFPQ_DATA")
    if not options.program.is_file():
        parser.error(f"no program at {options.program}; run `make dist` or give --program")
    if options.baseline and not options.baseline.is_file():
        parser.error(f"no program at {options.baseline}")
    if options.crates and not all((options.crates / name).is_file() for name in (ASCENT, DIFFERENTIAL)):
        parser.error(f"no {ASCENT} and {DIFFERENTIAL} in {options.crates}; run `make bench-peers`")
    kinds = [(options.flow_peer, "value-flow"), (options.peer, None), (options.alias_peer, "field-alias")]
    peers = [Peer(name, shlex.split(command), query) for given, query in kinds for name, command in given]
    baseline = Baseline(options.baseline.resolve()) if options.baseline else None
    program, report = Program(options.program.resolve(), options.limit, baseline), Report()
    inputs, crates = Inputs(options.data, options.work), Crates(options.crates)
    bench = Bench(program, inputs, report, peers, crates, options.short_limit, options.chart)
    # So that the solver which is running is ended too.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for name in options.sections or SECTIONS:
        SECTIONS[name](bench)
        if baseline:
            baseline.flush(name, report)
    for fault in report.faults:
        print(f"fault: {fault}", file=sys.stderr)
    return 1 if report.faults else 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python3 -m bench.solver", description=__doc__)
    add = parser.add_argument
    add("sections", nargs="*", metavar="SECTION", help=f"{', '.join(SECTIONS)}; all by default")
    add("--program", type=Path, default=ROOT / "dist" / "cfpq", help="the cfpq program")
    add("--baseline", type=Path, metavar="PROGRAM", help="another build, to run in turns with it and compare")
    add("--crates", type=Path, metavar="FOLDER", help="the programs of bench/peers, as `make bench-peers` builds them")
    add("--data", type=Path, default=os.environ.get("CFPQ_DATA", ROOT.parent / "shared" / "data"), help="real graphs")
    add("--work", type=Path, default=ROOT / "target" / "bench", help="where generated inputs are kept")
    add("--chart", type=Path, metavar="SVG", help="draw the section `field` into this file")
    add("--limit", type=float, default=120, metavar="SECONDS", help="for one run (%(default)s)")
    add(
        "--short-limit",
        type=float,
        default=20,
        metavar="SECONDS",
        help="for a run that is not expected to finish (%(default)s)",
    )
    peers = parser.add_argument_group("peers", PEERS)
    for flag, text in [
        ("--flow-peer", "solves value-flow; gets a graph file"),
        ("--peer", "solves any query; gets a graph file and a CNF file"),
        ("--alias-peer", "solves field-alias; gets a graph file"),
    ]:
        peers.add_argument(flag, nargs=2, action="append", default=[], metavar=("NAME", "COMMAND"), help=text)
    return parser


if __name__ == "__main__":
    sys.exit(main())
