"""A made-up platform like today's nodes, for simulations. Every figure here is assumed.

It resembles a node with 64 cores and four A100s, each on a PCIe 4 link of its own and joined to the
others by NVLink. docs/simulation.md lists the figures too.
"""

from dataclasses import dataclass
from itertools import permutations
from pathlib import Path

from platforms import ASSUMED, FRONT_SECONDS, Kernels, Regression

CORES, GPUS = 64, 4
GPU_BYTES = 40 << 30
MULTIPROCESSORS = 108
FRONTS_AT_ONCE = 7  # as many times more multiprocessors as the K40m, on which a front takes 1 µs


@dataclass(frozen=True)
class Link:
    """One direction of a link. No two links share anything."""

    bytes_per_second: float
    latency: float


HOST_LINK = Link(24e9, 1e-5)
PEER_LINK = Link(80e9, 1e-5)


@dataclass(frozen=True)
class Rates:
    gemm: float  # flops per second, which the others reach a share of
    trsm: float
    potrf: float
    column: float  # seconds for each column of a trsm or a potrf
    bytes_per_second: float


RATES = {
    "cpu": Rates(gemm=40e9, trsm=0.8, potrf=0.6, column=0, bytes_per_second=10e9),
    "cuda": Rates(gemm=19.5e12, trsm=0.5, potrf=0.25, column=5e-7, bytes_per_second=1.2e12),
}

MEMORIES = ["RAM", *(f"CUDA{gpu}" for gpu in range(GPUS))]


def link(source: str, target: str) -> Link:
    return HOST_LINK if "RAM" in (source, target) else PEER_LINK


def description() -> str:
    """The hosts and links, in SimGrid's format and under the names that StarPU looks for."""
    exact = {"latency-factor": 1, "bandwidth-factor": 1, "weight-S": 0, "crosstraffic": 0}
    pairs = [(a, b, link(a, b)) for a, b in permutations(MEMORIES, 2)]
    lines = [
        '<?xml version="1.0"?>',
        '<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">',
        '<platform version="4">',
        '<config id="General"><prop id="network/TCP-gamma" value="-1"/>',
        *(f'<prop id="network/{name}" value="{value}"/>' for name, value in exact.items()),
        '</config><AS id="AS0" routing="Full">',
        *(f'<host id="{name}" speed="1f"/>' for name in ("MAIN", "RAM")),
        *(f'<host id="CPU{core}" speed="2Gf"/>' for core in range(CORES)),
        *(
            f'<host id="{gpu}" speed="2Gf"><prop id="memsize" value="{GPU_BYTES}"/>'
            '<prop id="memcpy_peer" value="1"/></host>'
            for gpu in MEMORIES[1:]
        ),
        *(
            f'<link id="{a}-{b}" bandwidth="{way.bytes_per_second}Bps" latency="{way.latency}s"/>'
            for a, b, way in pairs
        ),
        *(
            f'<route src="{a}" dst="{b}" symmetrical="NO"><link_ctn id="{a}-{b}"/></route>'
            for a, b, _ in pairs
        ),
        "</AS></platform>",
    ]
    return "\n".join(lines) + "\n"


class Modern:
    name = "modern"

    def count(self, what: str) -> int:
        return {"CPUs": CORES, "CUDA devices": GPUS}[what]

    def kernels(self, kind: str) -> Kernels:
        rates, launch = RATES[kind], ASSUMED[kind].launch
        flop, entry = 1 / rates.gemm, 8 / rates.bytes_per_second
        return Kernels(
            gemm=Regression(launch, flop, entry, launch),
            trsm=Regression(launch, flop / rates.trsm, entry, rates.column),
            potrf=Regression(launch, flop / rates.potrf, entry, rates.column),
            flop=flop,
            front=FRONT_SECONDS / (FRONTS_AT_ONCE if kind == "cuda" else 1),
            multiprocessors=MULTIPROCESSORS,
        )

    def write_buses(self, folder: Path) -> None:
        """StarPU's tables are in bytes per microsecond, and in microseconds."""
        folder.mkdir()
        (folder / f"{self.name}.platform.v4.xml").write_text(description())
        rows = [[link(a, b) if a != b else Link(0, 0) for b in MEMORIES] for a in MEMORIES]
        tables = {
            "bandwidth": [[1e-6 * way.bytes_per_second for way in row] for row in rows],
            "latency": [[1e6 * way.latency for way in row] for row in rows],
        }
        for suffix, table in tables.items():
            text = "".join("\t".join(f"{figure:e}" for figure in row) + "\n" for row in table)
            (folder / f"{self.name}.{suffix}").write_text(text)
        (folder / f"{self.name}.config").write_text(f"{CORES} # Number of CPUs\n")
