"""Checks that all that a release's lists name is still there. Prints TAP.

Arguments: the release's folder, the build folder, the program `describe`, libspica.so, and
libspica_ma97.so if the build has it. SPICA_LAUNCH is set if the build has MPI.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from tap import Skip, run_module

RELEASE, BUILD, DESCRIBE, LIBRARY, *MA97 = (Path(word).resolve() for word in sys.argv[1:])
COMMAND = BUILD / "tools/spica"
NO_MPI = "the build has no MPI: install mpi-default-dev"
UPPER = "%%MatrixMarket matrix coordinate real general\n2 2 3\n1 1 2\n1 2 1\n2 2 2\n"
SINGULAR = "%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n1 1 1\n2 1 1\n2 2 1\n"


def listed(name: str) -> list[str]:
    lines = (RELEASE / name).read_text().splitlines()
    kept = [" ".join(line.split()) for line in lines if line and not line.startswith("#")]
    assert kept, f"{name} is empty"
    return kept


def output(*words: str | Path, status: int = 0, home: str = "home") -> str:
    environment = {**os.environ, "SPICA_HOME": str(Path(home).resolve())}
    done = subprocess.run(words, capture_output=True, text=True, env=environment, check=False)
    assert done.returncode == status, f"{words} exited with {done.returncode}: {done.stderr}"
    return done.stdout


def require(wanted: Iterable[str], present: Iterable[str]) -> None:
    missing = sorted(set(wanted) - set(present))
    assert not missing, f"gone: {', '.join(missing)}"


def exported(library: Path) -> list[str]:
    lines = output("nm", "--dynamic", "--defined-only", library).splitlines()
    return [line.split()[-1].split("@")[0] for line in lines]


def keys(value: object, path: str = "") -> Iterator[str]:
    """Each key's path and type, such as "profile[].tasks number"."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield from keys(item, f"{path}.{key}" if path else key)
    elif isinstance(value, list):
        for item in value:
            yield from keys(item, f"{path}[]")
    else:
        kinds = {str: "text", int: "number", float: "number"}
        yield f"{path} {kinds.get(type(value), 'other')}"


def run_line(line: str) -> str:
    """Runs "STATUS ARGUMENTS [> FILE]", and returns the file's text or else the output."""
    words, _, file = line.partition(" > ")
    status, *arguments = words.split()
    printed = output(COMMAND, *arguments, status=int(status))
    if not file:
        return printed
    assert Path(file).stat().st_size > 0, line
    return Path(file).read_text(errors="replace")


def model_name() -> str:
    """The name that release 0.1 gave to the file for this processor's portable kernels."""
    facts = Path("/proc/cpuinfo").read_text()
    found = re.search(r"^(?:model name|CPU part|cpu)\s*:\s*(.{1,95})", facts, re.MULTILINE)
    processor = found[1].rstrip(" ") if found else "unknown"
    return re.sub(r"[^A-Za-z0-9.]", "-", f"cpu-{processor}-portable.model")


def loads(model: str) -> bool:
    with tempfile.TemporaryDirectory(dir=".") as home:
        (Path(home) / model_name()).write_text(model)
        words = "solve a.mtx --json --runtime starpu --scheduler dmda --kernels portable --cuda 0"
        report = output(COMMAND, *words.split(), "--workers", "1", home=home)
    return json.loads(report)["calibrated"] == 1


def test_symbols():
    require(listed("symbols.txt"), exported(LIBRARY))


def test_symbols_for_mpi():
    if "SPICA_LAUNCH" not in os.environ:
        raise Skip(NO_MPI)
    require(listed("symbols-mpi.txt"), exported(LIBRARY))


def test_symbols_for_ipopt():
    if not MA97:
        raise Skip("the build was configured without the library for Ipopt")
    require(listed("symbols-ma97.txt"), exported(MA97[0]))


def test_soname():
    require(listed("soname.txt"), re.findall(r"SONAME\s+(\S+)", output("objdump", "-p", LIBRARY)))


def test_options():
    rows = [line.split() for line in listed("options.txt")]
    pairs = [(name, value) for name, _, *values in rows for value in values]
    present = output(DESCRIBE, *(word for pair in pairs for word in pair)).splitlines()
    require((f"option {name} {scope}" for name, scope, *_ in rows), present)
    require((f"value {name} {value}" for name, value in pairs), present)
    flags = (f"--{name}={values[0]}" for name, _, *values in rows)
    output(COMMAND, "solve", "a.mtx", *flags)


def test_statistics():
    present = output(DESCRIBE).splitlines()
    require((f"statistic {line}" for line in listed("statistics.txt")), present)


def test_commands():
    for line in listed("commands.txt"):
        run_line(line)


def test_command_on_ranks():
    if "SPICA_LAUNCH" not in os.environ:
        raise Skip(NO_MPI)
    # Open MPI loses track of its own memory as it ends.
    launch = ("env", "LSAN_OPTIONS=detect_leaks=0", os.environ["SPICA_LAUNCH"], "2")
    report = output(*launch, COMMAND, "solve", "a.mtx", "--mpi", "--json")
    assert json.loads(report)["ranks"] == 2


def test_json_keys():
    wanted, present, run = [], [], ""
    for line in listed("json-keys.txt"):
        if line[0].isdigit():
            run = line
            present += [f"{key} ({run})" for key in keys(json.loads(run_line(run)))]
        else:
            wanted.append(f"{line} ({run})")
    require(wanted, present)


def test_calibration_file():
    model = (RELEASE / "calibration.model").read_text()
    assert loads(model)
    assert not loads(model.removesuffix("end\n")), "a damaged file counts as a calibration"


def test_task_types():
    """A file with one line counts as a calibration only if the library knows that line's type."""

    def is_known(name: str) -> bool:
        return loads(f"spica model 1\n{name} 1e-5 1e-10 1e-10 1e-6 9\nend\n")

    assert not is_known("purple"), "an unknown type counts as a calibration"
    names = listed("task-types.txt")
    require(names, filter(is_known, names))


with tempfile.TemporaryDirectory() as scratch:
    os.chdir(scratch)
    output(COMMAND, "generate", "lap2d", "6", "-o", "a.mtx")
    Path("upper.mtx").write_text(UPPER)
    Path("singular.mtx").write_text(SINGULAR)
    run_module(globals())
