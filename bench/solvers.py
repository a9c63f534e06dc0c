"""The solvers, and every configuration in which each is tried."""

import os
from dataclasses import dataclass

from matrices import Matrix

BASE = "Spica"
PEERS = ("cholmod", "mumps")


@dataclass(frozen=True)
class Configuration:
    """NAME=VALUE pairs, for a program's command line and for its environment."""

    settings: tuple[str, ...] = ()
    environment: tuple[str, ...] = ()

    def __str__(self) -> str:
        return " ".join(self.environment + self.settings)


@dataclass(frozen=True)
class Solver:
    label: str
    program: str
    configurations: tuple[Configuration, ...]


def cores() -> int:
    return len(os.sched_getaffinity(0))


def blas_threads() -> list[str]:
    return [f"OPENBLAS_NUM_THREADS={count}" for count in sorted({1, min(2, cores()), cores()})]


def spica(label: str, options: list[str]) -> Solver:
    return Solver(label, "bench_spica", (Configuration(tuple(options)),))


def cholmod() -> Solver:
    """Its own OpenMP loops ask for four threads, which can cost more than they gain."""
    configurations = (
        Configuration(environment=(threads, *limit))
        for threads in blas_threads()
        for limit in ([], ["OMP_THREAD_LIMIT=1"])
    )
    return Solver("CHOLMOD", "bench_cholmod", tuple(configurations))


def mumps(matrix: Matrix) -> Solver:
    kind = "kind=spd" if matrix.definite else "kind=indefinite"
    configurations = (
        Configuration((kind, ordering), (threads,))
        for threads in blas_threads()
        for ordering in ("ordering=own", "ordering=metis")
    )
    return Solver("MUMPS", "bench_mumps", tuple(configurations))


def peers_for(matrix: Matrix, wanted: list[str]) -> list[Solver]:
    able = {"cholmod": cholmod()} if matrix.definite else {}
    able["mumps"] = mumps(matrix)
    return [solver for name, solver in able.items() if name in wanted]
