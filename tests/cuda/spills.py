"""Prints what `ptxas -v` says of each kernel, and fails if one spills registers to memory.

Usage: spills.py NVCC [FLAG ...], with the flags that the build compiles the kernels with.
"""

import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from tap import run_cases

SOURCE = Path(os.environ["SPICA_SOURCE_DIR"])
NVCC, *FLAGS = sys.argv[1:]

# It keeps 64 doubles alive, but a group of 1024 threads leaves each only 64 registers.
GREEDY_KERNEL = """
extern "C" __global__ __launch_bounds__(1024) void greedy_on_device(double *a, int rounds)
{
    double held[64];
    _Pragma("unroll") for (int i = 0; i < 64; i++) held[i] = a[i];
    for (int r = 0; r < rounds; r++)
        _Pragma("unroll") for (int i = 0; i < 64; i++) held[i] *= held[(i + 1) % 64];
    _Pragma("unroll") for (int i = 0; i < 64; i++) a[i] = held[i];
}
"""


@dataclass
class Usage:
    """What one kernel takes on one architecture. All but the registers are in bytes."""

    kernel: str
    architecture: str
    registers: int
    spill_stores: int
    spill_loads: int
    stack: int
    shared: int


def figures(pattern: str, text: str) -> list[int]:
    found = [int(figure) for figure in re.findall(pattern, text)]
    assert found, f"ptxas printed no '{pattern}' in:\n{text}"
    return found


def parse(report: str) -> Usage:
    """Reads the report on one kernel, which covers the functions that it calls."""
    heading = re.match(r"'(?:_Z\d+)?(\w+?)_on_device\w*' for '(\w+)'", report)
    assert heading, report
    shared = re.search(r"(\d+) bytes smem", report)
    return Usage(
        kernel=heading[1],
        architecture=heading[2],
        registers=figures(r"Used (\d+) registers", report)[0],
        spill_stores=sum(figures(r"(\d+) bytes spill stores", report)),
        spill_loads=sum(figures(r"(\d+) bytes spill loads", report)),
        stack=sum(figures(r"(\d+) bytes stack frame", report)),
        shared=int(shared[1]) if shared else 0,
    )


def measure(source: Path, flags: list[str]) -> list[Usage]:
    with tempfile.TemporaryDirectory() as folder:
        command = [NVCC, *flags, "-Xptxas", "-v", "-fatbin", source, "-o", f"{folder}/out"]
        done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return [parse(report) for report in done.stderr.split("Compiling entry function ")[1:]]


def check(kernel: str, architectures: list[str], usages: list[Usage]) -> None:
    own = [usage for usage in usages if usage.kernel == kernel]
    assert own and sorted(u.architecture for u in own) == sorted(architectures), own
    spilling = [u.architecture for u in own if u.spill_stores or u.spill_loads]
    assert not spilling, f"{kernel} spills on {', '.join(spilling)}"


def check_that_a_spill_is_caught(architecture: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "greedy.cu"
        source.write_text(GREEDY_KERNEL)
        usages = measure(source, [f"-arch={architecture}"])
    try:
        check("greedy", [architecture], usages)
    except AssertionError as error:
        assert f"greedy spills on {architecture}" in str(error), error
    else:
        raise AssertionError(f"no spill was found in {usages}")


def print_table(usages: list[Usage]) -> None:
    row = "# {:<20} {:<7} {:>9} {:>12} {:>11} {:>6} {:>7}"
    print(
        row.format("kernel", "for", "registers", "spill stores", "spill loads", "stack", "shared")
    )
    for usage in sorted(usages, key=lambda usage: usage.kernel):
        print(row.format(*vars(usage).values()))


def main() -> int:
    shapes = (SOURCE / "kernels/device/source/shapes.h").read_text()
    kernel_list = re.search(r"#define KERNEL_LIST\(X\)((?:.*\\\n)*.*)", shapes)[1]
    kernels = re.findall(r"X\(\w+, (\w+),", kernel_list)
    architectures = re.findall(r"code=(sm_\w+)", " ".join(FLAGS))
    usages = measure(SOURCE / "cuda/kernels.cu", FLAGS)
    assert {usage.kernel for usage in usages} == set(kernels), (kernels, usages)
    print_table(usages)
    cases = [(f"{k} does not spill", partial(check, k, architectures, usages)) for k in kernels]
    cases.append(("a spill is caught", partial(check_that_a_spill_is_caught, architectures[0])))
    return run_cases(cases)


if __name__ == "__main__":
    sys.exit(main())
