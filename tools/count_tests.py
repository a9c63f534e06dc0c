"""Counts the test cases in Meson's testlog.json, and prints `N passed, N failed[, N skipped]`."""

import json
import re
import sys
from collections import Counter
from pathlib import Path

TAP_CASE = re.compile(r"^(ok|not ok) \d+( [^#\n]*# SKIP)?", re.MULTILINE)


def count_program(result: str, output: str) -> Counter[str]:
    """A program that crashes, leaks or times out has failed, whatever its cases printed."""
    counts = Counter(
        "skipped" if skip else "passed" if verdict == "ok" else "failed"
        for verdict, skip in TAP_CASE.findall(output)
    )
    if result not in ("OK", "SKIP"):
        counts["failed"] = max(counts["failed"], 1)
    elif not counts:
        counts["passed" if result == "OK" else "skipped"] = 1
    return counts


def main(log: Path) -> int:
    counts: Counter[str] = Counter()
    for line in log.read_bytes().splitlines() if log.exists() else []:
        program = json.loads(line)
        counts += count_program(program["result"], program["stdout"] or "")
    if not counts:
        print("No test ran, which counts as a failure.")
        counts["failed"] = 1
    skipped = f", {counts['skipped']} skipped" if counts["skipped"] else ""
    print(f"{counts['passed']} passed, {counts['failed']} failed{skipped}")
    return 1 if counts["failed"] else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
