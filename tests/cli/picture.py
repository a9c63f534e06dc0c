"""`spica analyse --svg`: reads the picture back, and compares it with the matrix."""

import contextlib
import gzip
import json
import os
import random
import re
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from tap import Skip, run_cases

CELLS = 192


def spica(*words, status=0, **keywords):
    done = subprocess.run([os.environ["SPICA_COMMAND"], *words], capture_output=True, **keywords)
    assert done.returncode == status, (words, done.returncode, done.stderr)
    return done


def write_matrix(n, entries, name="a"):
    lines = "".join(f"{i + 1} {j + 1} {n if i == j else 1}\n" for i, j in entries)
    header = f"%%MatrixMarket matrix coordinate real symmetric\n{n} {n} {len(entries)}\n"
    Path(name).write_text(header + lines)


def diagonal(n):
    return {(i, i) for i in range(n)}


def scattered(n, count):
    generator = random.Random(n)
    pairs = (sorted(generator.sample(range(n), 2)) for _ in range(count))
    return diagonal(n) | {(i, j) for j, i in pairs}


def mirrored(entries):
    return set(entries) | {(j, i) for i, j in entries}


def eliminate(n, entries):
    """The pattern of L, by symbolic elimination."""
    below = [set() for _ in range(n)]
    for i, j in entries:
        if i > j:
            below[j].add(i)
    for rows in below:
        if rows:
            below[min(rows)] |= rows - {min(rows)}
    return diagonal(n) | {(i, j) for j, rows in enumerate(below) for i in rows}


class Picture:
    def __init__(self, *options, name="a"):
        self.statistics = json.loads(
            spica("analyse", name, "--svg", "p.svg", "--json", *options).stdout
        )
        self.root = ElementTree.parse("p.svg").getroot()
        self.text = " ".join(self.root.itertext())
        assert not re.search(r"nan|inf", Path("p.svg").read_text())

    def part(self, name):
        return self.root.find(f".//*[@id='{name}']")

    def cells(self, name):
        """The brightness of each painted (row, column)."""
        painted = {}
        for path in self.part(name):
            row = column = 0
            for move, x, y, run in re.findall(r"([Mm])(\d+) (\d+)h(\d+)", path.get("d")):
                if move == "M":
                    row = column = 0
                row, first = row + int(y), column + int(x)
                column = first + int(run)
                for c in range(first, column):
                    assert (row, c) not in painted
                    painted[row, c] = sum(bytes.fromhex(path.get("stroke")[1:]))
        return painted


def test_a_small_matrix_is_drawn_entry_by_entry():
    entries = scattered(90, 110)
    write_matrix(90, entries)
    picture = Picture("--nemin", "1", "--ordering", "amd")
    ordered = set(picture.cells("ordered"))
    assert set(picture.cells("given")) == mirrored(entries) != ordered
    assert len(ordered) == len(mirrored(entries))
    assert set(picture.cells("factor")) == eliminate(90, ordered)
    assert len(picture.cells("factor")) == picture.statistics["factor_entries"]

    merged = Picture("--nemin", "8")
    assert set(merged.cells("factor")) > eliminate(90, merged.cells("ordered"))
    assert len(merged.cells("factor")) == merged.statistics["amalgamated_entries"]


def test_a_missing_diagonal_is_left_blank_in_a():
    entries = {(0, 0), (1, 1), (2, 0), (2, 1)}
    write_matrix(3, entries)
    picture = Picture()
    assert set(picture.cells("given")) == mirrored(entries)
    assert set(picture.cells("factor")) >= diagonal(3)


def test_a_larger_matrix_is_counted_in_cells():
    n = 1000
    block = {(i, j) for i in range(500, 560) for j in range(500, i)}
    entries = scattered(n, 900) | block
    write_matrix(n, entries)
    picture = Picture()
    given = picture.cells("given")
    assert set(given) == {(i * CELLS // n, j * CELLS // n) for i, j in mirrored(entries)}
    assert given[103, 100] == min(given.values()) < given[0, 0] < max(given.values())
    assert set(picture.cells("factor")) >= {(r, c) for r, c in picture.cells("ordered") if r >= c}
    assert f"{picture.statistics['amalgamated_entries']:,} entries stored" in picture.text
    assert f"{len(entries):,} entries in a triangle" in picture.text


def test_the_pruning_line_parts_the_nodes_from_the_subtrees():
    spica("generate", "lap2d", "16", "-o", "a")
    picture = Picture("--prune", "40")
    discs, wedges = picture.part("nodes"), picture.part("subtrees")
    assert len(wedges) == picture.statistics["subtrees"] > 2
    assert f"{len(discs)} tiled nodes" in picture.text
    assert picture.part("edges").get("d").count("M") == len(discs) + len(wedges) - 1

    steps = re.findall(r"([\d.]+) ([\d.]+)H([\d.]+)", picture.part("pruning-line").get("d"))

    def is_above(x, y):
        return float(y) < next(float(h) for _, h, right in steps if float(x) <= float(right))

    assert all(is_above(disc.get("cx"), disc.get("cy")) for disc in discs)
    assert not any(is_above(*re.findall(r"[\d.]+", wedge.get("d"))[:2]) for wedge in wedges)


def test_empty_and_diagonal_matrices():
    for n in (0, 1, 2, CELLS, CELLS + 1, 5000):
        write_matrix(n, diagonal(n))
        for prune in ("auto", "off"):
            picture = Picture("--prune", prune)
            assert set(picture.cells("given")) == diagonal(min(n, CELLS))
            assert set(picture.cells("factor")) == diagonal(min(n, CELLS))


def test_a_forest():
    write_matrix(12, {(i, j) for i in range(12) for j in range(i // 4 * 4, i + 1)})
    picture = Picture("--prune", "off")
    assert len(picture.part("nodes")) == 3
    assert len(picture.part("subtrees")) == 0
    assert picture.part("edges").get("d") == ""


def test_a_deep_tree_makes_a_small_file():
    n = 50000
    write_matrix(n, diagonal(n) | {(i + 1, i) for i in range(n - 1)})
    picture = Picture("--ordering", "natural", "--nemin", "1", "--prune", "off")
    assert picture.statistics["supernodes"] >= n - 1
    assert Path("p.svg").stat().st_size < 30000


def test_the_name_stays_text():
    for name, shown in [
        (b"<b>&'\"]]>%s", "<b>&'\"]]>%s"),
        ("é日\U0001f600".encode(), "é日\U0001f600"),
        (b"a\x01\n\x7f\xff\xc2\x85\xef\xbf\xbf\xed\xa0\x80z\xc3", "a" + "\ufffd" * 9 + "z\ufffd"),
        (b"x" * 200 + b"&" * 40, "\u2026" + "x" * 20 + "&" * 40),
    ]:
        write_matrix(1, diagonal(1), os.fsdecode(name))
        assert Picture(name=b"./" + name).part("name").text == shown


def test_standard_output_and_gzip():
    spica("generate", "lap2d", "5", "-o", "a")
    assert b"order 25" in spica("analyse", "a", "--svg", "p.svg.gz").stdout
    piped = spica("analyse", "a", "--svg", "-")
    assert piped.stdout == gzip.decompress(Path("p.svg.gz").read_bytes())
    assert b"order 25" in piped.stderr
    ranks = spica("analyse", "-", "--svg", "-", "--ranks", "4", input=Path("a").read_bytes())
    assert "standard input" in ElementTree.fromstring(ranks.stdout).itertext()
    assert b"predicted for 4 ranks" in ranks.stderr


def test_a_locale_with_a_decimal_comma_changes_nothing():
    if "de_DE.utf8" not in subprocess.check_output(["locale", "-a"], text=True):
        raise Skip("there is no locale de_DE.UTF-8: install locales, and make it with localedef")
    spica("generate", "lap2d", "20", "-o", "a")
    plain, german = (
        spica("analyse", "a", "--svg", "-", env=os.environ | {"LC_ALL": name}).stdout
        for name in ("C", "de_DE.utf8")
    )
    assert plain == german


def test_a_failure_leaves_the_files_as_they_were():
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    spica("generate", "lap2d", "20", "-o", "a")
    Path("link").symlink_to("a")
    Path("old").write_text("old")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert b"overwrite the input" in spica("analyse", "a", "--svg", "link", status=2).stderr
    assert b"standard output" in spica("analyse", "a", "--svg", "-", "--json", status=2).stderr
    assert b"no option --svg" in spica("solve", "a", "--svg", "new", status=2).stderr
    assert b"no/new" in spica("analyse", "absent", "--svg", "no/new", status=3).stderr
    spica("analyse", "old", "--svg", "new", status=2)
    spica("analyse", "a", "--svg", "old", status=3, preexec_fn=limit_files)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def in_scratch(case):
    def run():
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            case()

    return run


if __name__ == "__main__":
    cases = [(name, case) for name, case in globals().items() if name.startswith("test_")]
    sys.exit(run_cases((name.removeprefix("test_"), in_scratch(case)) for name, case in cases))
