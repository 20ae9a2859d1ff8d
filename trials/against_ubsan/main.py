"""Build random faulty operations with UBSan and with obcheck, and print what only UBSan reports.

Each seed is one file of subjects. The seeds take turns at the standards of C and C++.
"""

import argparse
import os
import resource
import shlex
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random

from ..tools import TrialError
from . import builds, compare, subjects
from .builds import Build, Outcome
from .checks import CHECKS, Check
from .draft import STANDARDS
from .subjects import Subject

SUBJECTS_PER_SEED = 200
MOST_BYTES = 4 << 30
BUILDS = ["-O0", "-O2"]
FAILED, REPORTED, SILENT, REFUSED = "failed", "reported by UBSan", "silent", "refused by Clang"


def describe(subject: Subject, theirs: Outcome, ours: Outcome) -> str:
    lines = [f"{n:4} | {line}" for n, line in enumerate(subject.source.split("\n"), 1)]
    lines += [f"  UBSan: {line}" for line in theirs.output.split("\n") if "runtime error" in line]
    lines += [f"  obcheck: {line}" for line in (ours.output or "nothing").split("\n")]
    return "\n".join(lines)


def judge(subject: Subject, theirs: Outcome, ours: Outcome, where: str) -> str:
    """Prints a failure, and returns the heading under which the subject is counted."""
    misses = compare.misses(subject, theirs, ours)
    gaps = [miss.report for miss in misses if not compare.reason(miss)]
    failure = compare.failure(ours)
    if gaps and not failure:
        failure = f"only UBSan reports {gaps[0].name} on line {gaps[0].line}"
    if failure:
        heading = f"FAIL {where}, subject {subject.number} ({subject.check.name}): {failure}"
        print(f"{heading}\n{describe(subject, theirs, ours)}\n", flush=True)
        return FAILED
    if misses:
        return f"intended, as {compare.reason(misses[0])}"
    return REPORTED if theirs.reports else SILENT


class Trial:
    def __init__(self, checks: list[Check], flags: list[str], folder: Path) -> None:
        self.checks, self.flags, self.folder = checks, flags, folder
        self.tools = builds.ubsan(), builds.obcheck()
        self.driver = builds.build_driver(folder)
        self.reported: set[str] = set()

    def try_seed(self, seed: int) -> Counter[str]:
        standards = [it for it in STANDARDS if any(it in check.standards for check in self.checks)]
        standard = standards[seed % len(standards)]
        checks = [check for check in self.checks if standard in check.standards]
        random = Random(seed)
        written = [subjects.write(random, standard, n, checks) for n in range(SUBJECTS_PER_SEED)]
        folder = self.folder / str(seed)
        folder.mkdir(exist_ok=True)
        counts: Counter[str] = Counter()
        for flags in self.flags:
            ubsan, obcheck = (
                Build(tool, standard, shlex.split(flags), self.driver, folder)
                for tool in self.tools
            )
            theirs = ubsan.outcomes(written)
            valid = [it for it in written if theirs[it.number].compiled]
            counts[REFUSED] += len(written) - len(valid)
            written = valid
            ours = obcheck.outcomes(written)
            for subject in written:
                expected = theirs[subject.number]
                where = f"seed {seed}, -std={standard} {flags}"
                counts[judge(subject, expected, ours[subject.number], where)] += 1
                if any(subject.check.finds(it.name) for it in expected.reports):
                    self.reported.add(subject.check.name)
        return counts


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/against-ubsan", description=__doc__)
    add = parser.add_argument
    names = [check.name for check in CHECKS]
    add("--seeds", type=int, default=100, help=f"of {SUBJECTS_PER_SEED} subjects (default: 100)")
    add("--first-seed", type=int, default=1)
    add(
        "--check",
        action="append",
        choices=names,
        metavar="NAME",
        help="violate only this check of UBSan's; repeatable",
    )
    add("--build", action="append", metavar="FLAGS", help=f"repeatable (default: {BUILDS})")
    add("--jobs", type=int, default=os.cpu_count())
    add("--keep", type=Path, metavar="DIR", help="leave each seed's last build in DIR/SEED")
    args = parser.parse_args()
    if args.seeds < 1 or args.jobs < 1:
        parser.error("--seeds and --jobs must be positive")
    checks = [check for check in CHECKS if check.name in (args.check or names)]
    seeds = range(args.first_seed, args.first_seed + args.seeds)

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES))
    resource.setrlimit(resource.RLIMIT_FSIZE, (MOST_BYTES, MOST_BYTES))
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(args.jobs) as pool:
        folder = Path(args.keep or scratch).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        try:
            trial = Trial(checks, args.build or BUILDS, folder)
            counts = sum(pool.map(trial.try_seed, seeds), Counter[str]())
        except TrialError as error:
            pool.shutdown(cancel_futures=True)
            sys.exit(f"against-ubsan: {error}")
    for heading, count in counts.most_common():
        print(f"{count:7} {heading}")
    missing = [check.name for check in checks if check.name not in trial.reported]
    if missing:
        print(f"against-ubsan: too few to show anything, as UBSan never reported {missing[0]}")
    return 1 if counts[FAILED] or missing else 0
