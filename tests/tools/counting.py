"""How tools/count_tests.py counts cases and skips."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tap import run_module

COUNTER = Path(os.environ["SPICA_SOURCE_DIR"]) / "tools/count_tests.py"
SKIPS = [
    ("OK", "1..2\n# skipped: no GPU\nnot ok 1 # SKIP first\nok 2 - second\n"),
    ("SKIP", "ok 1 - third # SKIP no GPU\nok 2 - fourth # SKIP no Fortran: install it\n"),
]


def count(programs, allowed=None):
    with tempfile.TemporaryDirectory() as folder:
        log, listed = Path(folder, "log"), Path(folder, "allowed")
        log.write_text("".join(json.dumps({"result": r, "stdout": o}) + "\n" for r, o in programs))
        listed.write_text(allowed or "")
        variables = os.environ | {"SPICA_ALLOWED_SKIPS": "" if allowed is None else str(listed)}
        done = subprocess.run(
            [sys.executable, COUNTER, log], env=variables, capture_output=True, text=True
        )
    return done.returncode, done.stdout.splitlines()


def test_each_reason_is_printed_once():
    lines = ["Skipped 1: no Fortran: install it", "Skipped 2: no GPU", "1 passed, 0 failed"]
    assert count(SKIPS) == (0, lines)


def test_a_skip_that_is_not_listed_fails():
    status, lines = count([*SKIPS, ("OK", "not ok 1 # SKIP no GPU\n")], "# comment\n\nno GPU\n")
    assert (status, lines[-1]) == (1, "1 passed, 2 failed")


def test_a_crash_or_an_empty_log_fails():
    assert count([("FAIL", "ok 1 - before the crash\n"), ("OK", "")]) == (1, ["2 passed, 1 failed"])
    assert count([])[0] == 1


if __name__ == "__main__":
    run_module(globals())
