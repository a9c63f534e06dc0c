#!/usr/bin/env python3
"""Usage: check_layers.py [ROOT]

Checks that the includes of the C source go one way, and prints each fault. There must be no cycle
between folders, no include from a lower layer to a higher one, and no use of StarPU, MPI or OpenMP
in the library outside runtime/ and the installed headers.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

# From the bottom up. A folder may include only its own layer and those before it.
LAYERS = (
    ("include",),
    ("base",),
    ("kernels", "perfmodels"),
    ("cuda", "opencl"),
    ("runtime",),
    ("codelets",),
    ("lib",),
    ("cli", "bindings"),
)
HEIGHT = {top: height for height, layer in enumerate(LAYERS) for top in layer}

# The clients solve through the public API. These are the only other headers that they may see.
CLIENTS = {
    "bindings": ("bindings/", "base/", "include/"),
    "cli": (
        *("cli/", "base/", "include/"),
        *("lib/io/", "lib/api/options.h", "lib/api/phases.h"),  # files, and their options
        *("lib/analyse/", "lib/cholesky/forecast.h"),  # pictures and forecasts
        *("lib/calibrate/", "lib/selftest/selftest.h"),
        *("runtime/cluster.h", "runtime/mpi/world.h"),
    ),
}

INCLUDE = re.compile(r'^\s*#\s*include\s+"([^"]+)"', re.MULTILINE)
RUNTIME_USE = re.compile(
    r'^\s*#\s*(?:include\s+[<"](?:starpu\w*|mpi|omp)\.h[>"]|pragma\s+omp\b)', re.MULTILINE
)


def sources(root: Path) -> Iterator[Path]:
    for top in HEIGHT:
        for path in sorted((root / top).rglob("*")):
            if path.suffix in (".c", ".h", ".cu"):
                yield path.relative_to(root)


def included_by(root: Path, source: Path) -> Iterator[Path]:
    """Yields the project's headers that a file includes, as paths from the root."""
    for name in INCLUDE.findall((root / source).read_text()):
        for folder in (source.parent, Path(), Path("include")):
            if (root / folder / name).is_file():
                yield (root / folder / name).resolve().relative_to(root)
                break


def faults(root: Path) -> Iterator[str]:
    needs: dict[Path, set[Path]] = defaultdict(set)
    for source in sources(root):
        top = source.parts[0]
        if top not in ("runtime", "include") and RUNTIME_USE.search((root / source).read_text()):
            yield f"{source} uses StarPU, MPI or OpenMP outside runtime/"
        for header in included_by(root, source):
            if HEIGHT.get(header.parts[0], len(LAYERS)) > HEIGHT[top]:
                yield f"{source} includes {header}, which is in a higher layer"
            elif not str(header).startswith(CLIENTS.get(top, "")):
                yield f"{source} includes {header}, in place of the public API"
            if header.parent != source.parent:
                needs[source.parent].add(header.parent)
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        yield "these folders include each other: " + " <- ".join(map(str, error.args[1]))


def main(root: Path) -> int:
    found = list(faults(root.resolve()))
    for fault in found:
        print(fault)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent.parent))
