"""Show what -fplugin-arg-obcheck-skip-hot buys, and what it gives up, at several percentages.

Each workload is built with every default check, linked to observe, and with a profile of its own
run. Its run time is a ratio to the plain build with such a profile. The shares come from the
compiler's remarks: of the checks that the code has at 0, and of the executions that 100 skips.

Exits with 1 if a run fails, or prints another checksum than the plain build.
"""

import argparse
import os
import re
import statistics
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from .build import compiler_for, sources_and_flags
from .config import LIB, PLAIN, Variant, Workload, load_variants, load_workloads
from .main import some_of
from .process import CommandError, must
from .results import Result
from .run import run_round

PROFDATA = "llvm-profdata-22"
KEPT = re.compile(r"^(.*): remark: kept the (\S+) check", re.MULTILINE)
SKIPPED = re.compile(r"remark: skipped the \S+ check: it is hot, with a count of (\d+)")
# The compiler warns of a function that the profile does not match.
REMARKS = ["-Rpass=obcheck", "-Rpass-missed=obcheck", "-Werror=backend-plugin"]


@dataclass(frozen=True)
class Built:
    program: str
    kept_checks: int  # each counts once, however often it was inlined
    skipped_executions: int


def build(workload: Workload, variant: Variant, more: list[str], program: Path) -> Built:
    print(f"building {workload.name}: {program.name}", file=sys.stderr)
    sources, flags = sources_and_flags(workload)
    compiler = [compiler_for(Path(workload.driver)), "-O2", "-DNDEBUG", "-fno-caret-diagnostics"]
    inputs = [*map(str, sources), *variant.libraries, "-lm", "-fuse-ld=lld"]
    remarks = must([*compiler, *flags, *variant.flags, *more, *inputs, "-o", str(program)]).stderr
    return Built(
        str(program), len(set(KEPT.findall(remarks))), sum(map(int, SKIPPED.findall(remarks)))
    )


def with_profile(workload: Workload, variant: Variant, folder: Path) -> Variant:
    raw, profile = folder / f"{variant.name}.raw", folder / f"{variant.name}.profdata"
    trainer = build(
        workload, variant, [f"-fprofile-generate={raw}"], folder / f"{variant.name}-gen"
    )
    for case in workload.cases:
        must([trainer.program, case])
    must([PROFDATA, "merge", *map(str, raw.iterdir()), "-o", str(profile)])
    return replace(variant, flags=[*variant.flags, f"-fprofile-use={profile}"])


def run_times(workload: Workload, programs: dict[str, str], rounds: int) -> dict[str, float]:
    results = {name: Result(program, {}) for name, program in programs.items()}
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    for number in range(rounds):
        run_round(workload, results, number)
    os.sched_setaffinity(0, cores)
    totals = {}
    for name, result in results.items():
        if result.error:
            raise CommandError(f"{workload.name}, {name}: {result.error}")
        totals[name] = [sum(cases) for cases in zip(*result.samples.values(), strict=True)]
    return {
        name: statistics.median(own / plain for own, plain in zip(it, totals[PLAIN], strict=True))
        for name, it in totals.items()
    }


def show_curve(workload: Workload, percentages: list[str], rounds: int, folder: Path) -> None:
    folder.mkdir()
    variants = load_variants()
    plain, checked = (with_profile(workload, variants[it], folder) for it in (PLAIN, "observe-all"))
    builds = {
        it: build(workload, checked, [f"-fplugin-arg-obcheck-skip-hot={it}", *REMARKS], folder / it)
        for it in dict.fromkeys(["0", *percentages, "100"])
    }
    programs = {name: built.program for name, built in builds.items()}
    programs[PLAIN] = build(workload, plain, [], folder / PLAIN).program
    times = run_times(workload, programs, rounds)
    print(f"{workload.name:<12}{'run time':>10}{'checks left':>14}{'executions left':>18}")
    for name, built in builds.items():
        checks = built.kept_checks / builds["0"].kept_checks
        executions = 1 - built.skipped_executions / builds["100"].skipped_executions
        print(f"{name:<12}{times[name]:>10.2f}{checks:>14.1%}{executions:>18.1%}", flush=True)


def main() -> int:
    workloads = load_workloads()
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    usual = "default: %(default)s"
    add("--workloads", type=some_of(workloads), default="sqlite,lua", metavar="NAMES", help=usual)
    add("--percentages", default="50,90,99", metavar="LIST", help=f"besides 0 and 100; {usual}")
    add("--rounds", type=int, default=5, metavar="N", help=usual)
    args = parser.parse_args()
    if args.rounds < 1:
        parser.error("--rounds must be at least 1")
    if not (LIB / "libobcheck.so").exists():
        sys.exit("bench-skip-hot: nothing is built. Run scripts/build.")

    with tempfile.TemporaryDirectory() as scratch:
        try:
            for name in dict.fromkeys(args.workloads):
                percentages = args.percentages.split(",")
                show_curve(workloads[name], percentages, args.rounds, Path(scratch, name))
        except (CommandError, OSError) as problem:
            sys.exit(f"bench-skip-hot: {problem}")
    return 0
