#!/usr/bin/env python3
"""Runs Spica and its peers turn about, and prints Markdown tables of times and ratios.

A MATRIX is a set (definite, indefinite), a folder of the test data (spd-files, indefinite-files),
the name of a file in one (head_elasticity), a model problem (solid:24), or a path. The test data
lies under SPICA_TEST_DATA, by default ../shared. The exit status is 1 if a run of Spica failed.
"""

import argparse
import json
import sys
from dataclasses import asdict, replace
from pathlib import Path

from matrices import ROOT, Matrix, resolve
from measure import Bench
from report import render
from results import Results
from solvers import BASE, PEERS, Solver, peers_for, spica


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def peer_names(text: str) -> list[str]:
    names = [] if text == "none" else text.split(",")
    if not set(names) <= set(PEERS):
        raise argparse.ArgumentTypeError(f"choose among {', '.join(PEERS)}, or none")
    return names


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument

    def add_repeatable(flag: str, metavar: str, text: str) -> None:
        add(flag, action="append", default=[], metavar=metavar, help=f"{text}; repeatable")

    add("matrices", nargs="+", metavar="MATRIX")
    add("--peers", type=peer_names, default=list(PEERS), help=f"{','.join(PEERS)} (all), or none")
    add_repeatable("--option", "NAME=VALUE", "an option for every run of Spica")
    add_repeatable("--variant", "NAME=VALUE[,...]", "also run Spica with these options")
    add_repeatable("--statistic", "NAME[,...]", "print these statistics of Spica and its variants")
    add("--indefinite", action="store_true", help="have the peers treat every matrix as indefinite")
    add("--rounds", type=positive, default=3, help="turns for each solver (3)")
    add("--repeats", type=positive, default=2, help="the fewest refactorizations in a turn (2)")
    add("--timeout", type=float, default=300, help="seconds allowed for a turn (300)")
    add("--build", type=Path, default=ROOT / "build", help="the build folder (build)")
    add("--json", type=Path, metavar="FILE", help="also save every run's measurements")
    return parser


def make_entries(arguments: argparse.Namespace) -> dict[Matrix, list[Solver]]:
    """Who runs on each matrix, Spica first. Raises LookupError if something is missing."""
    matrices = [matrix for name in arguments.matrices for matrix in resolve(name)]
    if arguments.indefinite:
        matrices = [replace(matrix, definite=False) for matrix in matrices]
    ours = [spica(BASE, arguments.option)]
    ours += [spica(variant, arguments.option + variant.split(",")) for variant in arguments.variant]
    entries = {matrix: ours + peers_for(matrix, arguments.peers) for matrix in matrices}
    if len({matrix.name for matrix in entries}) < len(entries):
        raise LookupError("two different matrices have the same name")
    for program in {solver.program for solvers in entries.values() for solver in solvers}:
        if not (arguments.build / "bench" / program).is_file():
            raise LookupError(f"{program} is not built in {arguments.build}: see tools/test.sh")
    return entries


def main() -> int:
    parser = make_parser()
    arguments = parser.parse_args()
    try:
        entries = make_entries(arguments)
    except LookupError as error:
        parser.error(str(error))

    bench = Bench(arguments.build.resolve() / "bench", arguments.repeats, arguments.timeout)
    results = Results()
    for _ in range(arguments.rounds):
        bench.play_round(entries, results)
        if arguments.json:
            arguments.json.write_text(json.dumps(asdict(results), indent=1) + "\n")

    statistics = [name for names in arguments.statistic for name in names.split(",")]
    print(render(results, arguments.variant, statistics), end="")
    ours = (run for row in results.records.values() for run in row[BASE].runs)
    return 0 if all(run.status == "ok" for run in ours) else 1


if __name__ == "__main__":
    sys.exit(main())
