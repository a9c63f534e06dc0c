"""What the runs measured, and the best of it for each solver."""

import math
from dataclasses import dataclass, field

from matrices import Matrix
from solvers import Configuration

Fields = dict[str, float | str | None]

# Backward errors above these mean a wrong answer. Threshold pivoting without refinement may lose
# many digits, so the second is loose; the report shows every error.
DEFINITE_LIMIT = 1e-10
INDEFINITE_LIMIT = 1e-4


@dataclass
class Run:
    """One process: the fields that it printed."""

    configuration: Configuration
    fields: Fields

    @property
    def status(self) -> str:
        return str(self.fields["status"])

    def number(self, name: str) -> float:
        """Infinite where the run has no such number."""
        value = self.fields.get(name)
        return value if isinstance(value, int | float) else math.inf

    def judge(self, matrix: Matrix) -> None:
        """Adds the time to a first solution, and rejects a wrong one."""
        if self.status != "ok":
            return
        phases = ("analyse_s", "first_factor_s", "first_solve_s")
        self.fields["total_s"] = sum(map(self.number, phases))
        error = max(self.number("backward_error"), self.number("backward_error32"))
        if error > (DEFINITE_LIMIT if matrix.definite else INDEFINITE_LIMIT):
            self.fields |= {"status": "inaccurate", "message": f"backward error {error:.1e}"}


@dataclass
class Record:
    """Every run of one solver on one matrix."""

    runs: list[Run] = field(default_factory=list)

    def best(self, metric: str = "factor_s") -> Run:
        """The sound run with the least `metric`; failing that, the one that got furthest."""
        return min(self.runs, key=lambda run: (run.status != "ok", run.number(metric)))

    @property
    def sound(self) -> bool:
        return self.best().status == "ok"

    def least(self, metric: str) -> float:
        return self.best(metric).number(metric)

    def winners(self) -> list[Configuration]:
        """The configurations worth another round: the fastest to refactor, and to a solution."""
        fastest = (self.best(metric).configuration for metric in ("factor_s", "total_s"))
        return list(dict.fromkeys(fastest)) if self.sound else []


@dataclass
class Results:
    """Records by matrix name and solver label; the FMA peak in flop/s by number of cores."""

    records: dict[str, dict[str, Record]] = field(default_factory=dict)
    peaks: dict[int, float] = field(default_factory=dict)
    instructions: str = ""

    def record(self, matrix: Matrix, label: str) -> Record:
        return self.records.setdefault(matrix.name, {}).setdefault(label, Record())

    def labels(self) -> list[str]:
        return list(dict.fromkeys(label for row in self.records.values() for label in row))

    def runs(self) -> list[Run]:
        return [run for row in self.records.values() for one in row.values() for run in one.runs]
