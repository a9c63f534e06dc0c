#!/usr/bin/env python3
"""Factors matrices on several numbers of devices under several schedulers, and prints Markdown.

A MATRIX is named as for run.py. A gain is over the fastest run on the CPUs alone. With --platform
the build must be against a StarPU with SimGrid, and every time is simulated. The exit status is 1
if a run failed.
"""

import argparse
import json
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from itertools import product
from pathlib import Path

from matrices import ROOT, Matrix, resolve
from measure import Bench
from modern import Modern
from platforms import Platform, Shipped, write_models
from run import positive
from sweep_report import Point, render

PROGRAM = "bench_profile"
COMMAND = "../tools/spica"


def counts(text: str) -> list[int]:
    numbers = sorted({0, *map(int, text.split(","))})
    if numbers[0] < 0:
        raise ValueError(text)
    return numbers


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("matrices", nargs="+", metavar="MATRIX")
    add("--devices", type=counts, default="0,1,2,4", help="their numbers; 0 is implied (0,1,2,4)")
    add("--kind", choices=("cuda", "opencl"), default="cuda", help="of the devices (cuda)")
    add("--schedulers", default="auto,lws,dmda,dmdas", help="to compare (auto,lws,dmda,dmdas)")
    add("--option", action="append", default=[], metavar="NAME=VALUE", help="repeatable")
    add("--repeats", type=positive, default=2, help="refactorizations; the fastest counts (2)")
    add("--timeout", type=float, default=1800, help="seconds allowed for a run (1800)")
    add("--build", type=Path, default=ROOT / "build", help="the build folder (build)")
    add("--json", type=Path, metavar="FILE", help="also save every run's measurements")
    add("--platform", help="simulate modern, or a platform of StarPU's such as sirocco")
    add("--sampling", type=Path, metavar="FOLDER", help="StarPU's tools/perfmodels/sampling")
    add("--jobs", type=positive, default=1, help="simulations to run at once (1)")
    return parser


@dataclass(frozen=True)
class Sweep:
    bench: Bench
    kind: str
    options: list[str]
    platform: Platform | None

    def run(self, matrix: Matrix, devices: int, scheduler: str) -> Point:
        settings = ["cuda=0", "opencl=0", f"{self.kind}={devices}", f"scheduler={scheduler}"]
        with tempfile.TemporaryDirectory() as folder:
            environment: tuple[str, ...] = ()
            if self.platform:
                # Each GPU takes a core to drive it, as on the real machine.
                settings += ["kind=spd", f"workers={self.platform.count('CPUs') - devices}"]
                environment = stage(self.platform, Path(folder))
            arguments = [matrix.source, str(self.bench.repeats), *settings, *self.options]
            fields = self.bench.execute(PROGRAM, arguments, environment)
        point = Point(matrix.name, devices, scheduler, fields)
        print(f"{point.label()}: {fields.get('seconds', fields['status'])}", file=sys.stderr)
        return point


def stage(platform: Platform, folder: Path) -> tuple[str, ...]:
    """The environment of a simulation. StarPU writes to its folder, so it gets a copy."""
    platform.write_buses(folder / "bus")
    write_models(platform, folder)
    return (
        f"SPICA_HOME={folder}",
        f"STARPU_PERF_MODEL_DIR={folder}",
        f"STARPU_HOSTNAME={platform.name}",
    )


def choose_platform(arguments: argparse.Namespace) -> Platform | None:
    """Raises LookupError unless the arguments describe a simulation whole, or none."""
    if not (arguments.platform or arguments.sampling or arguments.jobs > 1):
        return None
    platform: Platform
    if arguments.platform == Modern.name:
        platform = Modern()
    elif arguments.platform and arguments.sampling:
        platform = Shipped(arguments.sampling, arguments.platform)
    else:
        raise LookupError("a simulation needs --platform and --sampling, or --platform modern")
    if arguments.kind != "cuda":
        raise LookupError("a simulation has CUDA devices only")
    if max(arguments.devices) > (present := platform.count("CUDA devices")):
        raise LookupError(f"{platform.name} has only {present} GPUs")
    with tempfile.TemporaryDirectory() as folder:
        write_models(platform, Path(folder))
    return platform


def check_build(bench: Bench, simulating: bool) -> None:
    """Raises LookupError if the build is missing, or would mislabel its times."""
    for program in (PROGRAM, COMMAND):
        if not (bench.programs / program).is_file():
            raise LookupError(f"{bench.programs / program} is not built: see tools/test.sh")
    if bool(bench.execute(COMMAND, ["info", "--json"]).get("simulated")) != simulating:
        raise LookupError("--platform and a build against a StarPU with SimGrid need each other")


def main() -> int:
    parser = make_parser()
    arguments = parser.parse_args()
    bench = Bench(arguments.build.resolve() / "bench", arguments.repeats, arguments.timeout)
    try:
        matrices = [matrix for name in arguments.matrices for matrix in resolve(name)]
        sweep = Sweep(bench, arguments.kind, arguments.option, choose_platform(arguments))
        check_build(bench, simulating=sweep.platform is not None)
    except LookupError as error:
        parser.error(str(error))

    runs = product(matrices, arguments.devices, arguments.schedulers.split(","))
    with ThreadPoolExecutor(arguments.jobs) as pool:
        points = list(pool.map(lambda run: sweep.run(*run), runs))
    print(render(points, arguments.platform), end="")
    if arguments.json:
        rows = [asdict(point) | {"gain": point.gain(points)} for point in points]
        saved = {"simulated_platform": arguments.platform, "runs": rows}
        arguments.json.write_text(json.dumps(saved, indent=1) + "\n")
    return 0 if all(point.ok for point in points) else 1


if __name__ == "__main__":
    sys.exit(main())
