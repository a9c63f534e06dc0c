"""Runs the examples of python.md, which must print what their `prints:` comments say."""

import contextlib
import io
import re
import sys
from functools import partial

from pages import SOURCE, read
from tap import run_cases


def run(text):
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed):
        exec(text, {})
    assert printed.getvalue().splitlines() == re.findall(r"# prints: (.*)", text), (
        printed.getvalue()
    )


if __name__ == "__main__":
    blocks = [b for b in read(SOURCE / "docs/python.md").blocks if b.language == "python"]
    sys.exit(run_cases((f"{b.page}:{b.line}", partial(run, b.text)) for b in blocks))
