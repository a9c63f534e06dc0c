"""Usage: count_tests.py TESTLOG_JSON

Counts the test cases in Meson's log, prints each reason for a skip once, and ends with the line
`N passed, N failed`. If SPICA_ALLOWED_SKIPS names a file, a skip fails unless its reason starts
with one of that file's lines.
"""

import json
import os
import re
import sys
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

# cmocka has the case's name where TAP has the reason, so its reason is on a line before the case.
TAP_CASE = re.compile(r"(ok|not ok) \d+(?: [^#]*# SKIP ?(.*))?")
CMOCKA_REASON = "# skipped: "
NO_REASON = "no reason was given"


@dataclass
class Counts:
    passed: int = 0
    failed: int = 0
    skipped: Counter[str] = field(default_factory=Counter)


def count_program(result: str, output: str, counts: Counts) -> None:
    """A program that crashes, leaks or times out has failed, whatever its cases printed."""
    cases, failed_before, reason = 0, counts.failed, NO_REASON
    for line in output.splitlines():
        if line.startswith(CMOCKA_REASON):
            reason = line.removeprefix(CMOCKA_REASON)
        elif case := TAP_CASE.match(line):
            verdict, directive = case.groups()
            if directive is None:
                counts.passed += verdict == "ok"
                counts.failed += verdict != "ok"
            else:
                is_own = verdict == "ok" and reason == NO_REASON and directive
                counts.skipped[directive if is_own else reason] += 1
            cases, reason = cases + 1, NO_REASON
    if result not in ("OK", "SKIP"):
        counts.failed = max(counts.failed, failed_before + 1)
    elif cases == 0 and result == "OK":
        counts.passed += 1
    elif cases == 0:
        counts.skipped[NO_REASON] += 1


def allowed_reasons() -> tuple[str, ...]:
    path = os.environ.get("SPICA_ALLOWED_SKIPS")
    if not path:
        return ("",)
    lines = Path(path).read_text().splitlines()
    return tuple(line for line in lines if line and not line.startswith("#"))


def main(log: Path) -> int:
    counts, allowed = Counts(), allowed_reasons()
    for line in log.read_bytes().splitlines() if log.exists() else []:
        program = json.loads(line)
        count_program(program["result"], program["stdout"] or "", counts)
    for reason, count in sorted(counts.skipped.items()):
        is_allowed = reason.startswith(allowed)
        print(f"Skipped {count}{'' if is_allowed else ', which counts as failed here'}: {reason}")
        counts.failed += 0 if is_allowed else count
    if counts == Counts():
        print("No test ran, which counts as a failure.")
        counts.failed = 1
    print(f"{counts.passed} passed, {counts.failed} failed")
    return 1 if counts.failed else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
