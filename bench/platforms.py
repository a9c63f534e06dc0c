"""Spica's task models for a simulated platform, and the platforms that StarPU ships.

docs/simulation.md states the method and the assumptions.
"""

import math
import re
import shutil
from collections import defaultdict
from collections.abc import Callable
from dataclasses import astuple, dataclass, replace
from pathlib import Path
from statistics import fmean
from typing import Protocol

Timings = dict[int, float]  # seconds, by the order of the tiles

DOUBLE, SINGLE = 8, 4


@dataclass(frozen=True)
class Assumptions:
    """What no shipped timing tells about a kind of processor."""

    launch: float  # seconds to start a task, and each scatter in it
    entry: float  # the time to touch a double, in flops of its gemm
    slowdown: float  # against gemm, of a core's small fronts and of our own kernels on a GPU
    trsm: Callable[[float, float], float]  # chooses between the two that are shipped


# Where there is doubt, a core gets the benefit and a GPU does not: either error inflates the gain.
ASSUMED = {
    "cpu": Assumptions(1e-6, 24, 1.2, min),
    "cuda": Assumptions(1e-5, 64, 20, max),
}
FRONT_SECONDS = 1e-6

# One group of our own kernels is this many times slower than its multiprocessor is in gemm.
GROUP_SLOWDOWN = 5
MULTIPROCESSORS = 15  # of a shipped platform's GPU: a K40m has 15, and a C2050 has 14

SCATTERS = ("init", "assemble", "extend_add")
SWEEPS = (
    "sweep_diagonal",
    "sweep_update",
    "sweep_between",
    "sweep_permute",
    "sweep_move",
    "residual",
)
SUBTREES = ("subtree", "sweep_subtree")


@dataclass(frozen=True)
class Regression:
    fixed: float
    per_flop: float
    per_entry: float
    per_step: float


@dataclass(frozen=True)
class Kernels:
    """The times of one kind of processor."""

    gemm: Regression
    trsm: Regression
    potrf: Regression
    flop: float  # the seconds for each, in the fastest gemm
    front: float  # the seconds that each front of a subtree adds
    multiprocessors: int


class Platform(Protocol):
    @property
    def name(self) -> str: ...

    def count(self, what: str) -> int:
        """Its "CPUs" or "CUDA devices"."""

    def kernels(self, kind: str) -> Kernels:
        """Those of a "cpu" or a "cuda" worker."""

    def write_buses(self, folder: Path) -> None:
        """Makes the folder in which StarPU finds the platform."""


@dataclass(frozen=True)
class Shipped:
    """A real machine, whose buses and kernel timings come with StarPU."""

    sampling: Path
    name: str

    def kernels(self, kind: str) -> Kernels:
        return fit_kernels(self, kind)

    def write_buses(self, folder: Path) -> None:
        shutil.copytree(self.sampling / "bus", folder, copy_function=shutil.copyfile)

    def count(self, what: str) -> int:
        path = self.sampling / "bus" / f"{self.name}.config"
        match = path.is_file() and re.search(rf"(\d+) # Number of {what}", path.read_text())
        if not match:
            raise LookupError(f"{self.sampling} does not describe a platform {self.name}")
        return int(match[1])

    def timings(self, model: str, kind: str, bytes_per_entry: int) -> Timings:
        """The mean over the workers of a kind. A task holds `bytes_per_entry` times n^2 bytes."""
        found: dict[int, list[float]] = defaultdict(list)
        for path in sorted(self.sampling.glob(f"codelets/*/{model}.{self.name}"))[-1:]:
            for section in path.read_text().split("# Model for ")[1:]:
                rows = re.findall(r"^[0-9a-f]{8}\s+(\d+)\s+\S+\s+(\S+)", section, re.MULTILINE)
                for size, microseconds in rows if section.startswith(kind) else []:
                    order = math.isqrt(int(size) // bytes_per_entry)
                    found[order].append(1e-6 * float(microseconds))
        if len(found) < 2:
            raise LookupError(f"{self.sampling} lacks timings of {model} on {self.name}'s {kind}")
        return {order: fmean(times) for order, times in found.items()}


def fit_two(
    timings: Timings, terms: Callable[[int], tuple[float, float, float]]
) -> tuple[float, float]:
    """The a, b >= 0 with the least relative error in a x + b y + z, where terms(n) is x, y, z."""
    rows = [[term / time for term in terms(n)] for n, time in timings.items()]
    xx, xy, yy = (sum(row[i] * row[j] for row in rows) for i, j in ((0, 0), (0, 1), (1, 1)))
    xt, yt = (sum(row[i] * (1 - row[2]) for row in rows) for i in (0, 1))
    determinant = xx * yy - xy * xy
    both = ((xt * yy - yt * xy) / determinant, (yt * xx - xt * xy) / determinant)
    allowed = (pair for pair in (both, (xt / xx, 0.0), (0.0, yt / yy)) if min(pair) >= 0)
    return max(allowed, key=lambda pair: pair[0] * xt + pair[1] * yt)


def fit_kernels(platform: Shipped, kind: str) -> Kernels:
    assumed = ASSUMED[kind]
    launch = assumed.launch
    gemm = platform.timings("starpu_dlu_lu_model_gemm", kind, 3 * DOUBLE)
    left = platform.timings("starpu_dlu_lu_model_trsm_ll", kind, 2 * DOUBLE)
    right = platform.timings("starpu_dlu_lu_model_trsm_ru", kind, 2 * DOUBLE)
    trsm = {n: assumed.trsm(left[n], right[n]) for n in left.keys() & right.keys()}

    # Only single precision has a potrf. It is scaled as gemm is from single to double.
    single_gemm = platform.timings("chol_model_gemm", kind, 3 * SINGLE)
    single_potrf = platform.timings("chol_model_potrf", kind, SINGLE)
    orders = gemm.keys() & single_gemm.keys() & single_potrf.keys()
    potrf = {n: single_potrf[n] * gemm[n] / single_gemm[n] for n in orders}

    gemm_flop = min(time / (2 * n**3) for n, time in gemm.items())
    entry = assumed.entry * gemm_flop

    def by_columns(timings: Timings, flops: float, entries: float) -> Regression:
        step, flop = fit_two(timings, lambda n: (n, flops * n**3, launch + entry * entries * n**2))
        return Regression(launch, flop, entry, step)

    top = max(gemm)
    flop = (gemm[top] - 2 * launch - entry * 4 * top**2) / (2 * top**3)
    return Kernels(
        gemm=Regression(launch, flop, entry, launch),
        trsm=by_columns(trsm, 1, 2.5),
        potrf=by_columns(potrf, 1 / 3, 1),
        flop=gemm_flop,
        front=FRONT_SECONDS,
        multiprocessors=MULTIPROCESSORS,
    )


def derive(platform: Platform, kind: str) -> dict[str, Regression]:
    """A regression for each task type of Cholesky and its solves.

    A core's tasks take these times. On a GPU they price the calls of gemm, trsm and potrf.
    """
    kernels = platform.kernels(kind)
    plain = replace(kernels.gemm, per_flop=kernels.flop)
    fronts = replace(plain, per_flop=ASSUMED[kind].slowdown * kernels.flop, per_step=kernels.front)
    return {
        **dict.fromkeys(SCATTERS, plain),
        **dict.fromkeys(SUBTREES, fronts),
        **dict.fromkeys(SWEEPS, replace(plain, per_step=0)),
        "factorize": kernels.potrf,
        "solve": kernels.trsm,
        "update": kernels.gemm,
        "update_between": replace(kernels.gemm, fixed=2 * kernels.gemm.fixed),
    }


def derive_own(platform: Platform) -> dict[str, Regression]:
    """The regressions that price our own kernels on a GPU; see perfmodels/dry.h."""
    kernels, tasks = platform.kernels("cuda"), derive(platform, "cuda")
    own = replace(tasks["subtree"], per_step=0)
    group = replace(own, per_flop=GROUP_SLOWDOWN * kernels.multiprocessors * kernels.flop)
    subtrees = dict.fromkeys(SUBTREES, tasks["subtree"])
    return dict.fromkeys(tasks, own) | subtrees | {"factorize": group}


def write_models(platform: Platform, home: Path) -> None:
    """Stores them where a simulation finds them when SPICA_HOME is `home`."""
    models = {kind: derive(platform, kind) for kind in ASSUMED}
    for label, tasks in (models | {"cuda.exact": derive_own(platform)}).items():
        lines = ["spica model 1", "# for a simulation, not measured"]
        for task, regression in tasks.items():
            lines.append(" ".join([task, *(f"{term:.6e}" for term in astuple(regression))]))
        name = f"{label}-simulated {platform.name} {label.removesuffix('.exact')}.model"
        (home / re.sub(r"[^A-Za-z0-9.-]", "-", name)).write_text("\n".join([*lines, "end", ""]))
