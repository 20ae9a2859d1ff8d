"""Check that obcheck neither changes nor reports the random, correct programs of Csmith."""

import argparse
import itertools
import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from .tools import CLANG, OBCHECK_CC, VERIFY_IR, VERIFY_PROOFS, WORK, TrialError, must, run

# Csmith takes the addresses of packed members, and accesses through those are real violations.
OPTIONS = ("--concise", "--no-packed-struct", "--max-funcs", "4", "--max-block-depth", "4")
FLAGS = ("-w", "-I/usr/include/csmith")
BUILDS = [["-O0"], ["-O2"], ["-O3"], ["-O2", VERIFY_PROOFS]]
# Csmith does not promise that a program ends. Nearly all that do take a few milliseconds.
PLAIN_SECONDS = 0.5
CHECKED_SECONDS = 60


@dataclass(frozen=True)
class Program:
    source: Path
    checksum: str


def generate(seed: int, folder: Path) -> Program | None:
    """None if the plain build does not end. The program and its checksum are kept."""
    source, answer = folder / f"{seed}.c", folder / f"{seed}.checksum"
    if not answer.exists():
        with tempfile.TemporaryDirectory() as scratch:
            # Csmith leaves a file in its working folder.
            source.write_text(must(["csmith", "--seed", str(seed), *OPTIONS], Path(scratch)))
            must([CLANG, *FLAGS, source, "-o", f"{scratch}/plain"])
            try:
                done = run([f"{scratch}/plain"], seconds=PLAIN_SECONDS)
            except subprocess.TimeoutExpired:
                answer.write_text("")
            else:
                if done.returncode or not done.stdout.startswith("checksum"):
                    raise TrialError(f"{source}: the plain build ends with {done.returncode}")
                answer.write_text(done.stdout)
    checksum = answer.read_text()
    return Program(source, checksum) if checksum else None


def faults(program: Program, policy: str, builds: list[list[str]]) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as scratch:
        executable = f"{scratch}/checked"
        flags = [*FLAGS, VERIFY_IR, f"--semantic={policy}"]
        for build in builds:
            where = f"{program.source} {' '.join(build)}"
            try:
                must([OBCHECK_CC, *flags, *build, program.source, "-o", executable])
                done = run([executable], None, {"OBCHECK_SEMANTIC": "observe"}, CHECKED_SECONDS)
            except (TrialError, subprocess.TimeoutExpired) as error:
                yield f"{where}: {error}"
                continue
            if done.returncode or done.stdout != program.checksum:
                yield f"{where}: status {done.returncode}, {done.stdout!r} for {program.checksum!r}"
            yield from (f"{where}: {line}" for line in done.stderr.splitlines())


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/csmith", description=__doc__)
    parser.add_argument("--count", type=int, default=1000, help="programs (default: 1000)")
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--semantic", default="deferred", help="the policy at compile time")
    parser.add_argument(
        "--build", action="append", type=shlex.split, metavar="FLAGS", help="replaces the builds"
    )
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--work", type=Path, default=WORK / "csmith", help="keeps the programs")
    args = parser.parse_args()
    if args.count < 1 or args.jobs < 1:
        parser.error("--count and --jobs must be positive")
    folder = args.work.resolve() / "".join(OPTIONS).lstrip("-")
    folder.mkdir(parents=True, exist_ok=True)

    seeds = itertools.count(args.first_seed)
    programs: list[Program] = []
    failed = 0
    with ThreadPoolExecutor(args.jobs) as pool:
        try:
            while missing := args.count - len(programs):
                batch = itertools.islice(seeds, missing)
                programs += filter(None, pool.map(lambda seed: generate(seed, folder), batch))
        except TrialError as error:
            sys.exit(f"csmith: {error}")
        builds = args.build or BUILDS
        for found in pool.map(lambda each: list(faults(each, args.semantic, builds)), programs):
            failed += bool(found)
            for fault in found:
                print(f"FAIL {fault}", flush=True)
    endless = next(seeds) - args.first_seed - args.count
    print(f"csmith: {args.count - failed} passed, {failed} failed, {endless} skipped as endless")
    return 1 if failed else 0
