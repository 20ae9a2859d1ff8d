"""Measure what checks cost in run time, size, compile time and compiler memory, against plain -O2.

All variants of a workload run at once on one core, so that they meet the same noise. A figure is
the median, over the rounds, of the ratio of their CPU times. Cargo fetches the libraries' sources,
and objects are cached in build/bench.

Exits with 1 if a run fails, prints another checksum than the plain build, or misses a limit in
bench/limits.toml. A limit counts only when all of its workloads were run.

examples:
  scripts/bench --workloads lua,zlib --variants observe,ubsan --rounds 3
  scripts/bench --workloads kernels --flags=-march=x86-64-v3
  scripts/bench --variants observe,observe-all --against ~/.local
"""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Collection
from dataclasses import replace
from pathlib import Path

from . import report
from .build import build
from .chart import write_chart
from .config import (
    OTHER_BUILD,
    PLAIN,
    ROOT,
    Variant,
    Workload,
    load_variants,
    load_workloads,
    split_flags,
)
from .limits import judge
from .process import CommandError
from .results import Results
from .run import run_round


def some_of(known: Collection[str]) -> Callable[[str], list[str]]:
    def parse(text: str) -> list[str]:
        names = text.split(",")
        if unknown := [name for name in names if name not in known]:
            raise argparse.ArgumentTypeError(f"'{unknown[0]}' is not one of {', '.join(known)}")
        return names

    return parse


def parse_arguments(
    workloads: dict[str, Workload], variants: dict[str, Variant]
) -> argparse.Namespace:
    usual = [name for name, variant in variants.items() if not variant.on_request]
    others = [name for name in variants if name not in usual]
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add(
        "--workloads",
        type=some_of(workloads),
        default=list(workloads),
        metavar="NAMES",
        help=f"default: {','.join(workloads)}",
    )
    add(
        "--variants",
        type=some_of(variants),
        default=usual,
        metavar="NAMES",
        help=f"default: {','.join(usual)}; there are also {','.join(others)}",
    )
    add("--flags", type=split_flags, default=[], help="more compiler flags, for every variant")
    add("--rounds", type=int, default=5, metavar="N", help="default: %(default)s")
    add("--fresh", action="store_true", help="compile again, to measure compile time in one run")
    add("--against", type=Path, metavar="PREFIX", help="compare with the obcheck installed there")
    add("--keep", type=Path, metavar="DIR", help="leave the executables in DIR/WORKLOAD/VARIANT")
    add("--json", type=Path, metavar="FILE", help="also write the ratios and raw samples here")
    add("--chart", type=Path, metavar="FILE", help="also draw the run times here, as SVG")
    args = parser.parse_args()
    if args.rounds < 1:
        parser.error("--rounds must be at least 1")
    if args.against and not (args.against / "lib/libobcheck.so").exists():
        parser.error(f"--against: there is no {args.against}/lib/libobcheck.so")
    for option, path in (("--json", args.json), ("--chart", args.chart)):
        if path and not path.parent.is_dir():
            parser.error(f"{option}: there is no folder {path.parent}")
    return args


def measure(
    workloads: list[Workload], variants: list[Variant], args: argparse.Namespace
) -> Results:
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    os.environ["ASAN_OPTIONS"] = "detect_leaks=0"
    results: Results = {}
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(args.keep or scratch).resolve()
        for workload in workloads:
            print(f"building {workload.name}", file=sys.stderr)
            results[workload] = build(workload, variants, folder / workload.name, args.fresh)
        # Rounds are outermost, so that one busy spell spoils only one sample of each workload.
        for number in range(args.rounds):
            print(f"round {number + 1} of {args.rounds}", file=sys.stderr)
            for workload in workloads:
                run_round(workload, results[workload], number)
    return results


def benchmark() -> int:
    known_workloads, known_variants = load_workloads(), load_variants()
    args = parse_arguments(known_workloads, known_variants)
    workloads = [known_workloads[name] for name in dict.fromkeys(args.workloads)]
    names = list(dict.fromkeys([PLAIN, *args.variants]))
    variants = [known_variants[name] for name in names]
    compared = [variant.name for variant in variants if variant.plugins and args.against]
    if compared:
        others = load_variants(args.against.resolve() / "lib")
        variants += [replace(others[name], name=name + OTHER_BUILD) for name in compared]
    variants = [replace(variant, flags=variant.flags + args.flags) for variant in variants]
    if any(variant.plugins for variant in variants):
        subprocess.run([ROOT / "scripts/build"], check=True)

    results = measure(workloads, variants, args)
    verdicts = judge(results, names)
    report.print_ratios(results, names)
    if compared:
        report.print_changes(results, compared)
    report.print_reports(results)
    report.print_limits(verdicts)
    if args.json:
        report.write_json(args.json, results, variants, verdicts)
    if args.chart:
        write_chart(args.chart, results, variants[: len(names)])
    failed = any(result.error for by_variant in results.values() for result in by_variant.values())
    return int(failed or any(not (verdict.met or verdict.partial) for verdict in verdicts))


def main() -> int:
    try:
        return benchmark()
    except (CommandError, OSError, subprocess.CalledProcessError) as problem:
        print(f"bench: {problem}", file=sys.stderr)
        return 1
