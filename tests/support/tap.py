"""Runs the cases of a Python test, and prints TAP."""

import sys
import traceback
from collections.abc import Callable, Iterable


class Skip(Exception):
    """Raised by a case that this build or machine cannot run."""


def run_cases(cases: Iterable[tuple[str, Callable[[], None]]]) -> int:
    """A case fails by raising. Returns the exit status."""
    number = failed = 0
    for number, (name, case) in enumerate(cases, 1):
        try:
            case()
            print(f"ok {number} - {name}", flush=True)
        except Skip as reason:
            print(f"ok {number} - {name} # SKIP {reason}", flush=True)
        except Exception:
            failed += 1
            print(f"not ok {number} - {name}")
            print("\n".join(f"# {line}" for line in traceback.format_exc().splitlines()))
    print(f"1..{number}")
    return 1 if failed or not number else 0


def run_module(names: dict) -> None:
    """Runs the functions among `names` that start with test_, and exits."""
    cases = [(name, case) for name, case in names.items() if name.startswith("test_")]
    sys.exit(run_cases(cases))
