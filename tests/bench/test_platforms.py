"""Deriving models from timings in StarPU's format, on a made-up platform with known laws."""

import tempfile
import unittest
from collections.abc import Callable
from pathlib import Path
from xml.etree import ElementTree

from modern import Modern
from platforms import Shipped, derive, derive_own, fit_two, write_models

ORDERS = (320, 640, 960)
RATES = {"cpu0": 1e10, "cuda0": 4e11, "cuda1": 4e11}


def write_timings(path: Path, bytes_per_entry: int, flops: Callable[[int], float]) -> None:
    lines = []
    for worker, rate in RATES.items():
        lines += [f"# Model for {worker}_impl0 (Comb0)", "# hash size flops mean dev sum sum2 n"]
        for n in ORDERS:
            lines.append(f"{n:08x}\t{bytes_per_entry * n * n}\t0\t{1e6 * flops(n) / rate} 0 0 0 9")
    path.write_text("\n".join(lines))


class Derivation(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.platform = Shipped(self.folder, "toy")
        codelets = self.folder / "codelets" / "45"
        codelets.mkdir(parents=True)
        write_timings(codelets / "starpu_dlu_lu_model_gemm.toy", 24, lambda n: 2 * n**3)
        write_timings(codelets / "starpu_dlu_lu_model_trsm_ll.toy", 16, lambda n: 2 * n**3)
        write_timings(codelets / "starpu_dlu_lu_model_trsm_ru.toy", 16, lambda n: 3 * n**3)
        write_timings(codelets / "chol_model_gemm.toy", 12, lambda n: n**3)
        write_timings(codelets / "chol_model_potrf.toy", 4, lambda n: n**3 / 2)

    def flop_times(self, kind: str, task: str, flops: float, entries: float, steps: int) -> float:
        """The predicted time of a task on tiles of order 960, in flops over n^3."""
        r = derive(self.platform, kind)[task]
        seconds = r.fixed + r.per_flop * flops * 960**3 + r.per_entry * entries * 960**2
        return (seconds + r.per_step * steps) * RATES[f"{kind}0"] / 960**3

    def test_doubt_goes_to_the_cores(self) -> None:
        self.assertAlmostEqual(self.flop_times("cpu", "update", 2, 4, 1), 2)
        self.assertAlmostEqual(self.flop_times("cuda", "update", 2, 4, 1), 2)
        self.assertAlmostEqual(self.flop_times("cpu", "solve", 1, 2.5, 960), 2, delta=0.15)
        self.assertAlmostEqual(self.flop_times("cuda", "solve", 1, 2.5, 960), 3, delta=0.5)

    def test_potrf_is_scaled_to_double_precision(self) -> None:
        self.assertAlmostEqual(self.flop_times("cpu", "factorize", 1 / 3, 1, 960), 1, delta=0.05)

    def test_fit_is_exact_or_non_negative(self) -> None:
        a, b = fit_two({n: 2 * n + 3 * n**2 + 5 for n in ORDERS}, lambda n: (n, n**2, 5))
        self.assertAlmostEqual(a, 2, places=4)
        self.assertAlmostEqual(b, 3, places=4)
        self.assertEqual(fit_two({n: n**2 - 99 * n for n in ORDERS}, lambda n: (n, n**2, 0))[0], 0)

    def test_files_have_the_names_that_the_library_looks_for(self) -> None:
        write_models(self.platform, self.folder)
        names = sorted(path.name for path in self.folder.glob("*.model"))
        stems = [
            "cpu-simulated-toy-cpu",
            "cuda-simulated-toy-cuda",
            "cuda.exact-simulated-toy-cuda",
        ]
        self.assertEqual(names, [f"{stem}.model" for stem in stems])

    def test_our_own_kernels_are_slower_than_gemm(self) -> None:
        own = derive_own(self.platform)
        self.assertAlmostEqual(own["update"].per_flop * RATES["cuda0"], 20)
        self.assertAlmostEqual(own["factorize"].per_flop * RATES["cuda0"], 75)

    def test_the_modern_platform_has_a_link_for_each_route(self) -> None:
        Modern().write_buses(self.folder / "bus")
        tree = ElementTree.parse(self.folder / "bus" / "modern.platform.v4.xml")
        rates = {link.get("id"): link.get("bandwidth") for link in tree.iter("link")}
        self.assertCountEqual([step.get("id") for step in tree.iter("link_ctn")], rates)
        self.assertEqual(len(rates), 20)
        from_host = (self.folder / "bus" / "modern.bandwidth").read_text().split()[1]
        self.assertEqual(rates["RAM-CUDA0"], f"{1e6 * float(from_host)}Bps")

    def test_an_unknown_platform_is_refused(self) -> None:
        with self.assertRaisesRegex(LookupError, "lacks timings"):
            derive(Shipped(self.folder, "other"), "cpu")
        with self.assertRaisesRegex(LookupError, "does not describe"):
            self.platform.count("CPUs")


if __name__ == "__main__":
    unittest.main()
