"""Times the built workloads."""

from pathlib import Path

from .config import PLAIN, Workload
from .process import Process
from .results import Result


def peak_file(result: Result) -> Path:
    return Path(f"{result.program}.peak")


def start(result: Result, case: str) -> Process:
    """A child of Python would count Python's own memory as its peak, so `time` stands between."""
    return Process(
        ["time", "--quiet", "-f", "%M", "-o", str(peak_file(result)), result.program, case]
    )


def run_round(workload: Workload, results: dict[str, Result], number: int) -> None:
    """Add a sample for each case and variant. The variants run at once, and take turns to start."""
    names = list(results)
    first = number % len(names)
    for case in workload.cases:
        running = {name: start(results[name], case) for name in names[first:] + names[:first]}
        outcomes = {name: process.finish() for name, process in running.items()}
        for name, outcome in outcomes.items():
            result = results[name]
            result.samples.setdefault(case, []).append(outcome.seconds)
            peak = int(peak_file(result).read_text()) * 1024
            result.costs["peak"] = max(result.costs.get("peak", 0), peak)
            result.checksums[case] = outcome.stdout.strip()
            result.reports = list(dict.fromkeys(result.reports + outcome.stderr.splitlines()))
            if outcome.status:
                result.error = f"{case}: exit status {outcome.status}"
            elif outcome.stdout != outcomes[PLAIN].stdout:
                result.error = f"{case}: the checksum differs from the plain build's"
