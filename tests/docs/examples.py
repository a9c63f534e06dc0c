"""Runs every fenced example of the manual, each in an empty folder.

Usage: examples.py C_COMPILER [FLAG ...]

A `c` block is a whole program, which must print what its `prints:` comments say. An `sh` block is
a script that finds `spica` on its path. A `text` block is not an example. Any other block fails,
unless unrun.py names the test that runs it.
"""

import os
import re
import shlex
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import unrun
from pages import SOURCE, Block, manual, parse
from tap import Skip, run_cases

LIBRARY = Path(os.environ["SPICA_LIBRARY"])
LINE = re.compile(r"(?:\\\n|.)+")

# Words that call for an optional feature, and the variable that is set if the build has it.
FEATURES = {"mpirun": "SPICA_LAUNCH", "--opencl": "SPICA_OPENCL"}


def run(words: list, folder: Path, **variables: str) -> str:
    environment = os.environ | {"SPICA_HOME": str(folder / "home")} | variables
    done = subprocess.run(
        words, cwd=folder, env=environment, stdin=subprocess.DEVNULL, capture_output=True, text=True
    )
    assert done.returncode == 0, f"status {done.returncode}\n{done.stdout}{done.stderr}"
    return done.stdout


def run_c(block: Block, folder: Path) -> None:
    (folder / "example.c").write_text(block.text)
    flags = ["-std=gnu11", "-Wall", "-Wextra", "-Werror", f"-I{SOURCE / 'include'}"]
    flags += [LIBRARY, f"-Wl,-rpath,{LIBRARY.parent}", "-lm"]
    if "<starpu.h>" in block.text:
        starpu = run(["pkg-config", "--cflags", "--libs", os.environ["SPICA_STARPU"]], folder)
        flags += shlex.split(re.sub(r"(^| )-I", " -isystem ", starpu))
    run([*sys.argv[1:], "example.c", "-o", "example", *flags], folder)
    printed = run(["./example"], folder, STARPU_HOME=str(folder), STARPU_NOPENCL="0")
    for line in re.findall(r"/\* prints: (.*) \*/", block.text):
        assert line in printed.splitlines(), f"it printed {printed!r}, not {line!r}"


def command_of(line: str) -> str:
    """Without its comment, line breaks and extra blanks."""
    return " ".join(re.sub(r"(^|\s)#.*", "", line.replace("\\\n", " ")).split())


def commands_of(block: Block) -> list[str]:
    return [command for line in LINE.findall(block.text) if (command := command_of(line))]


def lacks_feature(command: str) -> bool:
    return any(
        word in command.split() and name not in os.environ for word, name in FEATURES.items()
    )


def run_shell(block: Block, folder: Path) -> None:
    def runnable(line: re.Match) -> str:
        command = command_of(line[0])
        if not (unrun.entry_for(block.page, command) or lacks_feature(command)):
            return line[0]
        unrun.check_without_running(command)
        return ":"

    script = 'mpirun() { test "$1" = -n && "$SPICA_LAUNCH" "${@:2}"; }\n'
    script += LINE.sub(runnable, block.text)
    path = f"{Path(os.environ['SPICA_COMMAND']).parent}:{os.environ['PATH']}"
    run(["bash", "-euxo", "pipefail", "-c", script], folder, PATH=path, STARPU_OPENCL_ON_CPUS="1")
    if any(map(lacks_feature, commands_of(block))):
        raise Skip("the build has no MPI or no OpenCL")


RUNNERS = {"c": run_c, "sh": run_shell}


def run_block(block: Block) -> None:
    assert block.language in RUNNERS, f"no test runs a block marked '{block.language}'"
    with tempfile.TemporaryDirectory() as folder:
        RUNNERS[block.language](block, Path(folder))


def describe(block: Block) -> str:
    commands = commands_of(block) if block.language == "sh" else []
    left = sum(unrun.entry_for(block.page, command) is not None for command in commands)
    remark = f", with {left} of {len(commands)} commands checked but not run" if left else ""
    return f"{block.page}:{block.line}{remark}"


def check_nothing_is_stale(blocks: list[Block]) -> None:
    used = {unrun.entry_for(b.page, command) for b in blocks for command in commands_of(b)}
    assert not (stale := set(unrun.COMMANDS) - used), stale
    for (page, language), test in unrun.BLOCKS_RUN_ELSEWHERE.items():
        assert any((b.page, b.language) == (page, language) for b in blocks), (page, language)
        assert Path(page).name in (SOURCE / test).read_text(), f"{test} does not read {page}"


def check_that_mistakes_are_caught() -> None:
    def fails(check, *arguments) -> bool:
        try:
            check(*arguments)
        except AssertionError:
            return True
        return False

    for text in [
        "```sh\nspica solve absent.mtx | cat\nspica info\n```",
        "```c\nint main(void) { return absent; }\n```",
        "```c\nint main(void) { return 1; }\n```",
        "```c\nint main(void) {} /* prints: 1 */\n```",
        "- item\n  ```\n  spica info\n  ```",
    ]:
        assert fails(run_block, *parse("docs/new.md", text).blocks), text
    for command in [
        "spica calibrate --absent 1",
        "meson setup build -Dabsent=1",
        "tools/absent.sh",
    ]:
        assert fails(unrun.check_without_running, command), command
    assert fails(check_nothing_is_stale, [])


def main() -> int:
    blocks = [block for page in manual() for block in page.blocks if block.language != "text"]
    ours = [b for b in blocks if (b.page, b.language) not in unrun.BLOCKS_RUN_ELSEWHERE]
    cases = [(describe(block), partial(run_block, block)) for block in ours]
    cases.append(("no entry of unrun.py is stale", partial(check_nothing_is_stale, blocks)))
    cases.append(("mistakes are caught", check_that_mistakes_are_caught))
    return run_cases(cases)


if __name__ == "__main__":
    sys.exit(main())
