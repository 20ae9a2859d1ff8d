"""Compare random loops or functions, optimised, with the same code at -O0.

The code commits violations. Each build must give the same results, the same reports in the same
order, and show the handler the same memory. Each seed is one file, built in every way asked for.
"""

import argparse
import os
import resource
import shlex
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from random import Random

from ..tools import OBCHECK_CC, VERIFY_IR, VERIFY_PROOFS, TrialError, run
from . import compare, functions, loops

DRIVERS = Path(__file__).resolve().parent / "drivers"
SUBJECTS_PER_SEED = 50
MOST_SECONDS = 120
MOST_BYTES = 4 << 30
BUILDS = ["-O2", "-O3 -mavx2", f"-O2 {VERIFY_PROOFS}"]


@dataclass(frozen=True)
class Kind:
    write: Callable[[Random, int], tuple[str, list[str], str]]
    # The seeds take turns at these.
    policies: tuple[str, ...]
    flags: tuple[str, ...]
    # A trial that never comes to one of these remarks has shown too little.
    remarks: tuple[str, ...]


KINDS = {
    "loops": Kind(
        loops.write,
        ("observe", "assume,core=deferred", "enforce", "deferred", "assume,core=quick-enforce"),
        ("-ffp-contract=off",),
        ("chosen by one test", "for each block", "tests its own results", "with fewer checks"),
    ),
    "functions": Kind(
        functions.write,
        ("deferred",),
        ("-fno-strict-aliasing",),
        (
            "removed the null check",
            "removed the alignment check",
            "it cannot fail",
            "with guards",
            "checks of arithmetic",
        ),
    ),
}


def limited(command: list[str | Path], folder: Path, path: str) -> subprocess.CompletedProcess[str]:
    variables = {
        "PATH": path,
        "OBCHECK_SEMANTIC": "observe",
        "OBCHECK_SUPPRESSIONS": str(DRIVERS / "suppressions"),
    }
    try:
        return run(command, folder, variables, MOST_SECONDS)
    except subprocess.TimeoutExpired:
        raise TrialError(f"no end after {MOST_SECONDS} s: {command[0]}") from None


def build(command: list[str | Path], folder: Path) -> str:
    """Returns the compiler's remarks."""
    done = limited(command, folder, os.environ["PATH"])
    if done.returncode:
        raise TrialError(f"the compiler failed:\n{done.stderr[-3000:]}")
    return done.stderr


class Trial:
    def __init__(self, name: str, builds: list[str], folder: Path) -> None:
        self.kind, self.builds, self.folder = KINDS[name], builds, folder
        self.seen: Counter[str] = Counter()
        sources = [DRIVERS / "observer.c", DRIVERS / f"{name}.c"]
        build([OBCHECK_CC, "--semantic=assume", "-O2", "-c", *sources], folder)
        self.drivers = [folder / f"{source.stem}.o" for source in sources]

    def observe(self, seed: int, flags: str) -> tuple[list[str], str]:
        """A line for each subject that the program got through, and why it got no further."""
        policy = self.kind.policies[seed % len(self.kind.policies)]
        program = self.folder / str(seed)
        command: list[str | Path] = [OBCHECK_CC, "-w", VERIFY_IR, f"-I{DRIVERS}", f"{seed}.c"]
        command += [f"--semantic={policy}", *self.kind.flags, *shlex.split(flags), *self.drivers]
        command += ["-Rpass=obcheck", "-fno-caret-diagnostics", "-fuse-ld=lld", "-o", program]
        remarks = build(command, self.folder)
        self.seen.update({remark: remarks.count(remark) for remark in self.kind.remarks})
        # With a symboliser to be found, each place that is reported would start it.
        done = limited([program], self.folder, str(self.folder))
        program.unlink()
        return done.stdout.split("\n")[:-1], f"status {done.returncode}: {done.stderr}"

    def faults(self, seed: int) -> Iterator[str]:
        start, subjects, end = self.kind.write(Random(seed), SUBJECTS_PER_SEED)
        (self.folder / f"{seed}.c").write_text("\n".join([start, *subjects, end, ""]))
        expected, why = self.observe(seed, "-O0")
        if len(expected) < len(subjects):
            raise TrialError(f"-O0: {why}")
        runs = [run for line in expected for run in line.split()]
        self.seen.update("runs with reports" if "," in run else "runs without" for run in runs)
        for flags in self.builds:
            actual, why = self.observe(seed, flags)
            for subject, wanted, got in zip(subjects, expected, actual, strict=False):
                if difference := next(compare.differences(wanted, got), None):
                    yield f"{flags}: {difference}\n{subject}"
            if len(actual) < len(subjects):
                yield f"{flags}: {why}\n{subjects[len(actual)]}"

    def try_seed(self, seed: int) -> int:
        """Returns the number of faults."""
        try:
            faults = list(self.faults(seed))
        except TrialError as error:
            faults = [str(error)]
        for fault in faults:
            print(f"FAIL seed {seed}, {fault}", flush=True)
        return len(faults)


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/generated", description=__doc__)
    add = parser.add_argument
    add("kind", choices=KINDS)
    add("--count", type=int, default=20_000, help="loops or functions (default: 20000)")
    add("--first-seed", type=int, default=1)
    add("--build", action="append", metavar="FLAGS", help=f"repeatable (default: {BUILDS})")
    add("--jobs", type=int, default=os.cpu_count())
    add("--keep", type=Path, metavar="DIR", help="leave the sources in DIR/SEED.c")
    args = parser.parse_args()
    if args.count < 1 or args.jobs < 1:
        parser.error("--count and --jobs must be positive")
    seeds = range(args.first_seed, args.first_seed - (-args.count // SUBJECTS_PER_SEED))

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES))
    resource.setrlimit(resource.RLIMIT_FSIZE, (MOST_BYTES, MOST_BYTES))
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(args.jobs) as pool:
        folder = Path(args.keep or scratch).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        try:
            trial = Trial(args.kind, args.build or BUILDS, folder)
        except (TrialError, FileNotFoundError) as error:
            sys.exit(f"generated: {error}")
        failed = sum(pool.map(trial.try_seed, seeds))
    print(", ".join(f"{name}: {count}" for name, count in trial.seen.items()))
    print(f"generated: {len(seeds) * SUBJECTS_PER_SEED} {args.kind}, {failed} failures")
    wanted = [*trial.kind.remarks, "runs with reports", "runs without"]
    if missing := [name for name in wanted if not trial.seen[name]]:
        print(f"generated: too few to show anything, as none had '{missing[0]}'")
    return 1 if failed or missing else 0
