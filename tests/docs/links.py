"""The relative links of the manual lead to files that exist, and to headings in them."""

import sys
from functools import partial

from pages import SOURCE, Page, manual, parse, read
from tap import run_cases


def broken_links(page: Page) -> list[str]:
    def resolves(link: str) -> bool:
        name, _, anchor = link.partition("#")
        path = (SOURCE / page.name).parent / name
        return path.exists() and (not anchor or anchor in (read(path) if name else page).anchors())

    return [link for link in page.links() if not resolves(link)]


def check_page(page: Page) -> None:
    assert not (broken := broken_links(page)), broken


def check_that_broken_links_are_found() -> None:
    text = """# The `C` API, again
# The `C` API, again
[a](#the-c-api-again-1) [b](#absent) [c](../README.md#spica) [d](../README.md#absent)
![e](absent.svg) `x[0](code)` [f](https://example.org)
```sh
# absent
```
"""
    found = broken_links(parse("docs/new.md", text))
    assert found == ["#absent", "../README.md#absent", "absent.svg"], found


if __name__ == "__main__":
    cases = [(page.name, partial(check_page, page)) for page in manual()]
    sys.exit(run_cases([*cases, ("broken links are found", check_that_broken_links_are_found)]))
