"""What tools/check_layers.py accepts and refuses, on made-up trees."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tap import run_module

CHECKER = Path(os.environ["SPICA_SOURCE_DIR"]) / "tools/check_layers.py"
TREE = {
    "base/a.h": "",
    "include/spica/mpi.h": "#include <mpi.h>",
    "runtime/a.h": '#include "base/a.h"\n#include <starpu.h>',
    "lib/storage/a.h": '#include "runtime/a.h"',
    "lib/solve/a.h": '#include "lib/storage/a.h"',
    "cli/a.c": '#include "spica/mpi.h"',
}


def check(added):
    with tempfile.TemporaryDirectory() as root:
        for name, text in (TREE | added).items():
            Path(root, name).parent.mkdir(parents=True, exist_ok=True)
            Path(root, name).write_text(text + "\n")
        done = subprocess.run([sys.executable, CHECKER, root], capture_output=True, text=True)
    assert done.returncode == (1 if done.stdout else 0), done.stderr
    return done.stdout


def test_includes_that_go_one_way_pass():
    assert check({}) == ""


def test_a_cycle_between_folders_fails_however_it_is_spelled():
    for path in ("lib/solve/a.h", "../solve/a.h"):
        assert "include each other" in check({"lib/storage/b.c": f'#include "{path}"'})


def test_an_include_of_a_higher_layer_fails():
    assert "higher layer" in check({"kernels/cpu/b.c": '#include "runtime/a.h"'})


def test_a_runtime_outside_its_folder_fails():
    for line in ("#include <starpu_mpi.h>", '# include "mpi.h"', "#pragma omp task"):
        assert "outside runtime/" in check({"lib/solve/b.c": line})


def test_a_client_may_not_go_round_the_api():
    for client in ("cli", "bindings/python"):
        assert "public API" in check({f"{client}/b.c": '#include "lib/solve/a.h"'})


if __name__ == "__main__":
    run_module(globals())
