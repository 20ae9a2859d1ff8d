"""Holds the measurements against bench/limits.toml."""

from dataclasses import dataclass

from .config import Limit, load_limits, load_workloads
from .results import Results, Row, group_rows


@dataclass(frozen=True)
class Verdict:
    limit: Limit
    ratio: float | None  # None if a run failed
    met: bool
    partial: bool  # some workloads of the group were left out, so this is only a hint


def measure(row: Row, limit: Limit) -> float | None:
    if not limit.overhead:
        return row.ratio(limit.metric, limit.variant, limit.against)
    ours, theirs = (row.ratio(limit.metric, name) for name in (limit.variant, limit.against))
    if ours is None or theirs is None or theirs <= 1:
        return None
    return (ours - 1) / (theirs - 1)


def judge(results: Results, variants: list[str]) -> list[Verdict]:
    """Judge each limit whose group and variants were measured."""
    groups = group_rows(results)
    partial = {workload.group for workload in load_workloads().values() if workload not in results}
    verdicts = []
    for limit in load_limits():
        if limit.group in groups and limit.variant in variants and limit.against in variants:
            ratio = measure(groups[limit.group], limit)
            met = ratio is not None and ratio <= limit.at_most
            verdicts.append(Verdict(limit, ratio, met, limit.group in partial))
    return verdicts
