"""Writes the results as Markdown and as JSON."""

import json
from dataclasses import asdict
from pathlib import Path

from .build import compiler_version
from .config import OTHER_BUILD, PLAIN, Variant
from .limits import Verdict
from .results import METRICS, Results, rows


def print_table(title: str, head: list[str], body: list[list[str]]) -> None:
    """The first column is aligned left, and the others right."""
    widths = [max(3, *map(len, column)) for column in zip(head, *body, strict=True)]
    rule = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]
    print(f"\n### {title}\n")
    for first, *rest in [head, rule, *body]:
        cells = [first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]
        print(f"| {' | '.join(cells)} |")


def show_amount(amount: float, metric: str) -> str:
    if metric in ("run", "compile"):
        return f"{amount:.3f} s"
    return (
        f"{amount / 2**20:.1f} MiB" if metric in ("memory", "peak") else f"{amount / 2**10:.1f} KiB"
    )


def show_ratio(ratio: float | None, digits: int = 2) -> str:
    return "FAIL" if ratio is None else f"{ratio:.{digits}f}"


def print_ratios(results: Results, variants: list[str]) -> None:
    others = [name for name in variants if name != PLAIN]
    for metric, title in METRICS.items():
        body = [
            [row.label, show_amount(row.plain_amount(metric), metric)]
            + [show_ratio(row.ratio(metric, name)) for name in others]
            for row in rows(results, metric)
        ]
        print_table(f"Ratio to plain: {title}", ["workload", PLAIN, *others], body)


def print_changes(results: Results, variants: list[str]) -> None:
    for metric, title in METRICS.items():
        body = [
            [row.label]
            + [show_ratio(row.ratio(metric, name, name + OTHER_BUILD), 3) for name in variants]
            for row in rows(results, metric)
        ]
        print_table(f"Ratio to the other build: {title}", ["workload", *variants], body)


def print_reports(results: Results) -> None:
    lines = [
        f"- {workload.name} [{name}]: {line}"
        for workload, by_variant in results.items()
        for name, result in by_variant.items()
        for line in filter(None, [result.error, *result.reports])
    ]
    print("\n### Reports and failures\n")
    print("\n".join(lines) or "None.")


def print_limits(verdicts: list[Verdict]) -> None:
    body = []
    for verdict in verdicts:
        limit = verdict.limit
        group = f"some {limit.group}" if verdict.partial else limit.group
        what = METRICS[limit.metric] + (" added" if limit.overhead else "")
        label = f"{group}, {what}: {limit.variant} / {limit.against}"
        word = "met" if verdict.met else "missed"
        body.append([label, show_ratio(verdict.ratio, 3), f"{limit.at_most:.2f}", word])
    if body:
        print_table("Limits", ["measure", "ratio", "at most", "verdict"], body)


def write_json(
    path: Path, results: Results, variants: list[Variant], verdicts: list[Verdict]
) -> None:
    ratios = {
        metric: {
            row.label: {variant.name: row.ratio(metric, variant.name) for variant in variants}
            for row in rows(results, metric)
        }
        for metric in METRICS
    }
    document = {
        "compiler": compiler_version(),
        "variants": variants,
        "ratios": ratios,
        "limits": verdicts,
        "results": {workload.name: by_variant for workload, by_variant in results.items()},
    }
    path.write_text(json.dumps(document, indent=1, default=asdict) + "\n")
