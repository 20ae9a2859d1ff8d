"""The measurements, and the ratios between them."""

from dataclasses import dataclass, field
from statistics import geometric_mean, median

from .config import PLAIN, Workload

METRICS = {
    "run": "run time",
    "size": "text and data of the objects",
    "linked": "text and data of the executable",
    "compile": "compile time",
    "memory": "the compiler's peak memory",
    "peak": "the program's peak memory",
}


@dataclass
class Result:
    """One workload built as one variant. Sizes are in bytes, and times in CPU seconds."""

    program: str
    costs: dict[str, float]  # by metric, for all but the run time
    samples: dict[str, list[float]] = field(default_factory=dict)  # by case
    checksums: dict[str, str] = field(default_factory=dict)  # by case
    reports: list[str] = field(default_factory=list)  # the distinct lines on stderr
    error: str = ""


Results = dict[Workload, dict[str, Result]]


@dataclass(frozen=True)
class Row:
    """Some cases of some workloads, taken together by their geometric mean."""

    label: str
    members: list[dict[str, Result]]
    case: str = ""  # all of them if empty

    def cases(self, result: Result) -> list[str]:
        return [self.case] if self.case else list(result.samples)

    def plain_amount(self, metric: str) -> float:
        plain = [member[PLAIN] for member in self.members]
        if metric != "run":
            return geometric_mean(result.costs[metric] for result in plain)
        return geometric_mean(median(r.samples[case]) for r in plain for case in self.cases(r))

    def ratio(self, metric: str, variant: str, against: str = PLAIN) -> float | None:
        """None if a run failed. Samples of one round met the same noise, so they are paired."""
        pairs = [(member[variant], member[against]) for member in self.members]
        if metric != "run":
            return geometric_mean(ours.costs[metric] / base.costs[metric] for ours, base in pairs)
        if any(ours.error or base.error for ours, base in pairs):
            return None
        return geometric_mean(
            median(a / b for a, b in zip(ours.samples[case], base.samples[case], strict=True))
            for ours, base in pairs
            for case in self.cases(ours)
        )


def group_rows(results: Results) -> dict[str, Row]:
    rows: dict[str, Row] = {}
    for workload, by_variant in results.items():
        rows.setdefault(workload.group, Row(f"all {workload.group}", [])).members.append(by_variant)
    return rows


def rows(results: Results, metric: str) -> list[Row]:
    """A row for each workload, or for each case where run time is measured, and for each group."""
    single = []
    for workload, by_variant in results.items():
        if metric == "run" and workload.kernels:
            single += [Row(f"{workload.name}/{c}", [by_variant], c) for c in workload.cases]
        else:
            single.append(Row(workload.name, [by_variant]))
    return [*single, *group_rows(results).values()]
