"""The examples that examples.py does not run, why not, and what is checked of them instead."""

import os
import re
import shlex
import subprocess
import sys
from dataclasses import dataclass

from pages import SOURCE


@dataclass(frozen=True)
class Unrun:
    page: str
    command: str  # a regular expression for the whole of it
    reason: str


COMMANDS = [
    Unrun("README.md", r"tools/setup\.sh( a\.mtx)?", "installs packages, and builds"),
    Unrun("README.md", r"tools/test\.sh", "runs these tests; .ci/run calls it"),
    Unrun(
        "docs/calibration.md",
        r"spica calibrate( --opencl 1 --json)?",
        "takes a minute; the example with --tile runs",
    ),
    Unrun("docs/devices.md", r"spica solve .* --cuda 2 .*", "needs two GPUs"),
    Unrun("docs/performance.md", r"meson setup build -Dspral=.*", "builds, with SPRAL"),
    Unrun("docs/performance.md", r".*bench/run\.py .*", "a long benchmark"),
    Unrun("docs/performance.md", r"bench/(render|plot)\.py run\.json.*", "needs its results"),
    Unrun("docs/pivoting.md", r"bench/run\.py MATRIX .*", "a long benchmark"),
    Unrun("docs/simulation.md", r".* meson setup build-simgrid .*", "builds, with SimGrid"),
    Unrun("docs/simulation.md", r"bench/sweep\.py .*", "needs that build"),
]

# (page, language): the test that reads such blocks from the page and runs them.
BLOCKS_RUN_ELSEWHERE: dict[tuple[str, str], str] = {
    ("docs/python.md", "python"): "tests/bindings/python/test_manual.py",
}

# Runs a script of bench/ until it has parsed its arguments.
PARSE_ONLY = """
import argparse, os, runpy, sys
parse = argparse.ArgumentParser.parse_args
argparse.ArgumentParser.parse_args = lambda parser: (parse(parser), sys.exit(0))
del sys.argv[0]
sys.path.insert(0, os.path.dirname(sys.argv[0]))
runpy.run_path(sys.argv[0], run_name="__main__")
sys.exit("it parsed no arguments")
"""


def entry_for(page: str, command: str) -> Unrun | None:
    matches = (e for e in COMMANDS if e.page == page and re.fullmatch(e.command, command))
    return next(matches, None)


def check_spica(words: list[str]) -> None:
    """The command reads its words in turn, so it objects to an extra one only if all are good."""
    done = subprocess.run(
        [os.environ["SPICA_COMMAND"], *words, "extra"], capture_output=True, text=True
    )
    assert 'unexpected "extra"' in done.stderr, done.stderr


def check_meson(words: list[str]) -> None:
    declared = re.findall(r"option\('(\w+)'", (SOURCE / "meson_options.txt").read_text())
    for option in re.findall(r"(?:^| )-D(\w+)=", " ".join(words)):
        assert option in declared, f"meson_options.txt has no {option}"
    subprocess.run(["meson", words[0], "--help"], stdout=subprocess.DEVNULL, check=True)


def check_script(name: str, words: list[str]) -> None:
    path = SOURCE / name
    assert os.access(path, os.X_OK), f"{name} is not an executable of the project"
    python = [sys.executable, "-c", PARSE_ONLY, path, *words]
    subprocess.run(python if path.suffix == ".py" else ["bash", "-n", path], check=True)


def check_without_running(command: str) -> None:
    """Its programs exist, and take its options."""
    for part in command.split("&&"):
        words = shlex.split(part)
        while re.match(r"\w+=", words[0]):
            del words[0]
        if "spica" in words:
            check_spica(words[words.index("spica") + 1 :])
        elif words[0] == "meson":
            check_meson(words[1:])
        elif words[0] != "ninja":
            check_script(words[0], words[1:])
