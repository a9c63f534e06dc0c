"""Running the benchmark programs, one process at a time."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from matrices import Matrix
from results import Fields, Results, Run
from solvers import Configuration, Solver

# These would hold a peer to slower kernels, or to fewer threads than its configuration names.
UNSET = ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE", "OMP_NUM_THREADS", "OMP_THREAD_LIMIT")


@dataclass(frozen=True)
class Bench:
    programs: Path
    repeats: int
    timeout: float

    def execute(self, program: str, arguments: list[str], extra: tuple[str, ...] = ()) -> Fields:
        environment = {name: value for name, value in os.environ.items() if name not in UNSET}
        for pair in extra:
            name, value = pair.split("=", 1)
            environment[name] = value
        try:
            child = subprocess.run(
                [str(self.programs / program), *arguments],
                env=environment,
                capture_output=True,
                text=True,
                errors="replace",
                timeout=self.timeout,
                check=False,
            )
        except subprocess.TimeoutExpired:
            return {"status": "timed out", "message": f"stopped after {self.timeout:g} s"}
        return parse(child)

    def run(self, matrix: Matrix, solver: Solver, configuration: Configuration) -> Run:
        arguments = [matrix.source, str(self.repeats), *configuration.settings]
        run = Run(configuration, self.execute(solver.program, arguments, configuration.environment))
        run.judge(matrix)
        outcome = f"{run.number('factor_s'):.3g} s" if run.status == "ok" else run.status
        print(f"{matrix.name}: {solver.label} [{configuration}] {outcome}", file=sys.stderr)
        return run

    def play_round(self, entries: dict[Matrix, list[Solver]], results: Results) -> None:
        """A solver's first round tries all its configurations; later ones keep the winners."""
        for matrix, solvers in entries.items():
            for solver in solvers:
                record = results.record(matrix, solver.label)
                for configuration in record.winners() if record.runs else solver.configurations:
                    record.runs.append(self.run(matrix, solver, configuration))
        self.measure_peaks(results)

    def measure_peaks(self, results: Results) -> None:
        counts = {run.number("spica.workers") for run in results.runs()}
        for workers in sorted(int(count) for count in counts if float(count).is_integer()):
            peak = self.execute("fma_peak", [str(workers)])
            if isinstance(rate := peak.get("flops_per_s"), int | float):
                results.peaks[workers] = max(results.peaks.get(workers, 0), rate)
                results.instructions = str(peak["instructions"])


def parse(child: subprocess.CompletedProcess[str]) -> Fields:
    """The object that a program printed, unless it died on the way or afterwards."""
    try:
        fields: Fields = json.loads(child.stdout)
        if child.returncode == 0 or fields["status"] != "ok":
            return fields
    except json.JSONDecodeError:
        pass
    last_words = " ".join(child.stderr.strip().splitlines()[-1:])
    return {"status": "crashed", "message": f"exit status {child.returncode} {last_words}".strip()}
