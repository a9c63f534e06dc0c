"""The results as Markdown tables."""

import math
import platform
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean

from results import Record, Results, Run
from solvers import BASE, cores

METRICS = {
    "analyse_s": "Analyse, seconds",
    "first_factor_s": "First factor, seconds",
    "factor_s": "Refactor, seconds",
    "solve_s": "Solve without refinement, seconds",
    "solve32_s": "Solve 32 right-hand sides without refinement, seconds",
    "total_s": "Analyse + first factor + first solve, seconds",
    "peak_mb": "Peak resident memory, MB",
}
ABSENT = "-"


def table(title: str, header: list[str], rows: list[list[str]]) -> str:
    widths = [max(3, *map(len, column)) for column in zip(header, *rows, strict=True)]
    rule = ["-" * width for width in widths]
    lines = (" | ".join(map(str.ljust, row, widths)) for row in (header, rule, *rows))
    return f"### {title}\n\n" + "".join(f"| {line} |\n" for line in lines)


def show(value: float | str | None) -> str:
    if value is None or isinstance(value, str):
        return value or ABSENT
    whole = abs(value) >= 100 or float(value).is_integer()
    return f"{value:.0f}" if whole and abs(value) < 1e7 else f"{value:.3g}"


def figure(record: Record | None, metric: str) -> str:
    if record is None:
        return ABSENT
    return show(record.least(metric)) if record.sound else record.best().status


def ratio(row: dict[str, Record], label: str, metric: str) -> float | None:
    if label in row and row[label].sound and row[BASE].sound:
        return row[label].least(metric) / row[BASE].least(metric)
    return None


def show_ratio(value: float | None) -> str:
    return ABSENT if value is None else f"{value:.2f}"


def mean_ratio(results: Results, label: str, metric: str) -> str:
    """Says how many matrices it covers, where a failure leaves some out."""
    ratios = [ratio(row, label, metric) for row in results.records.values() if label in row]
    known = [value for value in ratios if value is not None]
    mean = show_ratio(geometric_mean(known) if known else None)
    return mean if len(known) == len(ratios) else f"{mean} ({len(known)} of {len(ratios)})"


def comparison(results: Results, metric: str) -> str:
    labels = results.labels()
    others = labels[1:]
    rows = [
        [name]
        + [figure(row.get(label), metric) for label in labels]
        + [show_ratio(ratio(row, label, metric)) for label in others]
        for name, row in results.records.items()
    ]
    if others:
        means = [mean_ratio(results, label, metric) for label in others]
        rows.append(["geometric mean", *[""] * len(labels), *means])
    header = ["matrix", *labels, *(f"{label} / {BASE}" for label in others)]
    return table(METRICS[metric], header, rows)


def peak_shares(results: Results) -> str:
    rows = []
    for name, row in results.records.items():
        run = row[BASE].best()
        if row[BASE].sound:
            workers = int(run.number("spica.workers"))
            rate = run.number("flops") / run.number("factor_s")
            peak = results.peaks.get(workers, math.nan)
            figures = (run.number("flops"), workers, rate / 1e9, peak / 1e9)
            rows.append([name, *map(show, figures), f"{rate / peak:.0%}"])
    header = ["matrix", "flops", "workers", "Gflop/s", "peak Gflop/s", "share"]
    return table(f"{BASE}'s refactorization against the FMA peak", header, rows)


def fastest_runs(results: Results) -> Iterator[tuple[str, str, Run]]:
    for name, row in results.records.items():
        for label, record in row.items():
            yield name, label, record.best()


def inertia(run: Run) -> str:
    signs = ("positive", "negative", "zero")
    return ", ".join(show(run.fields.get(sign)) for sign in signs if sign in run.fields) or ABSENT


def details(results: Results) -> str:
    columns = {
        "flops": "flops",
        "backward_error": "backward error",
        "refined_backward_error": "refined",
        "delayed": "delayed",
    }
    rows = [
        [name, label]
        + [show(run.fields.get(column)) for column in columns]
        + [inertia(run), str(run.configuration)]
        for name, label, run in fastest_runs(results)
    ]
    header = ["matrix", "solver", *columns.values(), "inertia", "configuration"]
    return table("The run with the fastest refactorization", header, rows)


def statistics(results: Results, labels: list[str], names: list[str]) -> str:
    rows = [
        [name, label, figure(results.records[name][label], "factor_s")]
        + [show(run.fields.get(f"spica.{statistic}")) for statistic in names]
        for name, label, run in fastest_runs(results)
        if label in labels
    ]
    return table(f"{BASE}'s statistics", ["matrix", "variant", "refactor, s", *names], rows)


def failures(results: Results) -> str:
    rows = [
        [name, label, str(run.configuration), run.status, str(run.fields["message"])]
        for name, row in results.records.items()
        for label, record in row.items()
        for run in record.runs
        if run.status != "ok"
    ]
    header = ["matrix", "solver", "configuration", "outcome", "cause"]
    return table("Runs that failed", header, rows) if rows else ""


def processor() -> str:
    for line in Path("/proc/cpuinfo").read_text().splitlines():
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.machine()


def preamble(results: Results) -> str:
    def seen(name: str) -> str:
        values = {str(run.fields[name]) for run in results.runs() if name in run.fields}
        return ", ".join(sorted(values)) or "none"

    return (
        f"{processor()}, {cores()} cores. {BASE}'s kernels: {seen('spica.kernels')}. "
        f"OpenBLAS's kernels: {seen('openblas')}. FMA peak: {results.instructions or 'none'}.\n"
        "Each figure is the least over a solver's rounds and configurations. "
        f"A ratio above 1 is in {BASE}'s favour.\n"
    )


def render(results: Results, variants: list[str], statistic_names: list[str]) -> str:
    parts = [preamble(results), *(comparison(results, metric) for metric in METRICS)]
    parts += [peak_shares(results), details(results)]
    if statistic_names:
        parts.append(statistics(results, [BASE, *variants], statistic_names))
    return "\n".join(filter(None, [*parts, failures(results)]))
