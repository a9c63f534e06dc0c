"""A sweep's runs, and their Markdown tables."""

from dataclasses import dataclass

from report import ABSENT, show, show_ratio, table
from results import Fields

BUSY = "busy_s."  # starts the fields that go on with KIND.TYPE


@dataclass(frozen=True)
class Point:
    matrix: str
    devices: int
    scheduler: str
    fields: Fields

    @property
    def ok(self) -> bool:
        return self.fields["status"] == "ok"

    def label(self) -> str:
        return f"{self.matrix}, {self.devices} devices, {self.scheduler}"

    def number(self, name: str) -> float:
        return float(self.fields.get(name) or 0)

    def gain(self, points: list["Point"]) -> float | None:
        """Over the fastest run of the same matrix on the CPUs alone."""
        alone = [p for p in points if p.ok and p.matrix == self.matrix and p.devices == 0]
        if not (alone and self.number("seconds") > 0):
            return None
        return min(p.number("seconds") for p in alone) / self.number("seconds")

    def busy(self) -> dict[str, dict[str, float]]:
        """Seconds by kind of processor and type of task, summed over the workers."""
        seconds: dict[str, dict[str, float]] = {}
        for name in self.fields:
            if name.startswith(BUSY):
                kind, task = name.removeprefix(BUSY).split(".")
                seconds.setdefault(kind, {})[task] = self.number(name)
        return seconds

    def use(self, prefix: str, unit: float) -> list[str]:
        """The bytes that a phase has moved, in some unit, and its launches."""
        moved = self.number(f"{prefix}bytes_moved") / unit
        return [show(moved), f"{self.number(f'{prefix}launches'):.0f}"]

    def key(self) -> list[str]:
        return [self.matrix, str(self.devices), self.scheduler]


KEY = ["matrix", "devices", "scheduler"]


def summary(points: list[Point], how: str) -> str:
    header = [*KEY, "workers", "tile", "tasks", "seconds", "Gflop/s", "gain", "GB moved"]
    header.append("launches")
    rows = []
    for point in points:
        figures = [point.number(name) for name in ("workers", "tile", "tasks", "seconds")]
        figures.append(1e-9 * point.number("flops") / max(point.number("seconds"), 1e-9))
        gain = show_ratio(point.gain(points))
        rows.append([*point.key(), *map(show, figures), gain, *point.use("", 1e9)])
    return table(f"Refactorization, {how}", header, rows)


def phase(points: list[Point], prefix: str, title: str) -> str:
    """The fields of a phase other than the refactorization have a prefix."""
    rows = [[*p.key(), show(p.number(f"{prefix}seconds")), *p.use(prefix, 1e6)] for p in points]
    return table(title, [*KEY, "seconds", "MB moved", "launches"], rows)


def by_task(points: list[Point], how: str) -> str:
    busy = [(point, kind, times) for point in points for kind, times in point.busy().items()]
    tasks = list(dict.fromkeys(task for _, _, times in busy for task in times))
    rows = [
        [*point.key(), kind, *(show(times[task]) if task in times else ABSENT for task in tasks)]
        for point, kind, times in busy
    ]
    return table(f"Seconds by task type over all workers, {how}", [*KEY, "on", *tasks], rows)


def render(points: list[Point], platform: str | None) -> str:
    how = f"simulated on {platform}" if platform else "measured"
    sound = [point for point in points if point.ok]
    parts = []
    if sound:
        parts += [
            summary(sound, how),
            by_task(sound, how),
            phase(sound, "first_", f"First factorization, {how}"),
            phase(sound, "solve_", f"Sweeps of a solve for one right-hand side, {how}"),
        ]
    if failed := [[*p.key(), str(p.fields.get("message"))] for p in points if not p.ok]:
        parts.append(table("Failures", [*KEY, "message"], failed))
    return "\n".join(parts)
