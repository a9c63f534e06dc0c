"""The manual's Markdown: its fenced blocks, headings and links."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

SOURCE = Path(os.environ["SPICA_SOURCE_DIR"])
FENCE = re.compile(r"(\s*)(`{3,}|~{3,})\s*([^`]*)")


@dataclass
class Block:
    page: str
    line: int
    language: str
    text: str = ""


@dataclass
class Page:
    name: str
    prose: str
    blocks: list[Block]

    def anchors(self) -> set[str]:
        """As GitHub names them: a repeated heading gets a number."""
        anchors = set()
        for heading in re.findall(r"^#+ +(.*)", self.prose, re.MULTILINE):
            words = re.sub(r"\]\([^)]*\)", "", heading.strip().lower())
            anchor = stem = re.sub(r"[^\w\- ]", "", words).replace(" ", "-")
            repeats = 0
            while anchor in anchors:
                repeats += 1
                anchor = f"{stem}-{repeats}"
            anchors.add(anchor)
        return anchors

    def links(self) -> list[str]:
        """The targets that have no scheme, of inline links and of definitions."""
        prose = re.sub(r"`[^`]*`", "", self.prose)
        targets = re.findall(r"(?:\]\(|^\[[^]\n]+\]: +)([^)\s]+)", prose, re.MULTILINE)
        return [target for target in targets if not re.match(r"[a-z]+:", target)]


def parse(name: str, text: str) -> Page:
    page = Page(name, "", [])
    indent = closing = None
    for number, line in enumerate(text.splitlines(), 1):
        if closing and line.strip().startswith(closing):
            closing = None
        elif closing:
            page.blocks[-1].text += line.removeprefix(indent) + "\n"
        elif fence := FENCE.fullmatch(line):
            indent, closing, language = fence.groups()
            page.blocks.append(Block(name, number, language.strip()))
        else:
            page.prose += line + "\n"
    if closing:
        raise ValueError(f"{name}:{page.blocks[-1].line}: the fence is never closed")
    return page


def read(path: Path) -> Page:
    return parse(os.path.relpath(path, SOURCE), path.read_text(encoding="utf-8"))


def manual() -> list[Page]:
    return [read(path) for path in [SOURCE / "README.md", *sorted(SOURCE.glob("docs/**/*.md"))]]
