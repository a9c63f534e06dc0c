"""The sweep, at a tiny size. SPICA_BUILD names the build, and SPICA_OPENCL is 1 if it has that."""

import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from matrices import ROOT


class Sweep(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def sweep(self, words: str, status: int) -> str:
        command = [sys.executable, ROOT / "bench" / "sweep.py", *words.split()]
        child = subprocess.run(
            [*command, "--build", os.environ["SPICA_BUILD"], "--json", self.folder / "runs"],
            env=os.environ | {"SPICA_HOME": str(self.folder), "STARPU_OPENCL_ONLY_ON_CPUS": "1"},
            capture_output=True,
            text=True,
            check=False,
        )
        self.assertEqual(child.returncode, status, child.stdout + child.stderr)
        return child.stdout + child.stderr

    def runs(self) -> list[dict]:
        return json.loads((self.folder / "runs").read_text())["runs"]

    def test_the_fastest_scheduler_is_the_baseline(self) -> None:
        printed = self.sweep("lap3d:8 --devices 0 --schedulers lws,dmda --option prune=16", 0)
        self.assertIn("Refactorization, measured", printed)
        self.assertIn("update_between", printed)
        self.assertEqual([run["scheduler"] for run in self.runs()], ["lws", "dmda"])
        self.assertEqual(max(run["gain"] for run in self.runs()), 1)

    @unittest.skipUnless(os.environ["SPICA_OPENCL"] == "1", "counted with the OpenCL tests")
    def test_a_device_shows_in_the_bytes_and_the_times(self) -> None:
        self.sweep("lap3d:6 --kind opencl --devices 1 --schedulers dmdas --option offload=all", 0)
        alone, helped = (run["fields"] for run in self.runs())
        self.assertEqual(alone["bytes_moved"], 0)
        self.assertGreater(helped["bytes_moved"], 0)
        for phase in ("first_", "", "solve_"):
            self.assertEqual(alone[f"{phase}launches"], 0)
            self.assertGreater(helped[f"{phase}seconds"], 0)
        self.assertGreater(helped["launches"], 0)
        self.assertIn("busy_s.opencl.subtree", helped)
        self.assertLess(helped["backward_error"], 1e-14)

    def test_failures_are_reported(self) -> None:
        self.assertIn("Failures", self.sweep("lap3d:4 --devices 0 --schedulers none", 1))
        self.assertIn("needs --platform and --sampling", self.sweep("lap3d:4 --jobs 2", 2))
        self.assertIn("does not describe", self.sweep("lap3d:4 --platform x --sampling none", 2))


if __name__ == "__main__":
    unittest.main()
