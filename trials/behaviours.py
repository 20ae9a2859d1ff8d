"""Compare obcheck's overflow behaviour types with those of Clang 23, on random functions."""

import argparse
import random
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .tools import CLANG, OBCHECK_CC, ROOT, VERIFY_IR, VERIFY_PROOFS, WORK, TrialError, must, run

DRIVER = ROOT / "trials/behaviours.c"
SUBJECTS_PER_PROGRAM = 100
RUN_SECONDS = 60
# With -fwrapv, what a subject does in plain types is defined too.
FLAGS = ("-w", "-fwrapv")
THEIR_FLAGS = ("-Xclang", "-fexperimental-overflow-behavior-types")
OUR_FLAGS = (VERIFY_IR, VERIFY_PROOFS, "--semantic=ignore")
LEVELS = ("-O0", "-O2")
INTEGERS = [
    f"{sign} {size}" for sign in ("signed", "unsigned") for size in ("char", "short", "int", "long")
]
VARIABLES = ("a", "b", "c")


@dataclass(frozen=True)
class Subject:
    declarations: str
    statement: str

    def function(self, number: int) -> str:
        return (
            f"static Word subject{number}(const Word *in) {{\n"
            f"  {self.declarations}\n  {self.statement};\n  return result(&a, sizeof a);\n}}\n"
        )


def expression(rng: random.Random, depth: int) -> str:
    if depth == 0:
        return rng.choice((*VARIABLES, *VARIABLES, "1", "7", "100u", "70000"))
    left, right = expression(rng, depth - 1), expression(rng, rng.randrange(depth))
    forms = [f"{left} {operator} {right}" for operator in "+-*+-*&|^<"]
    forms += [f"-{left}", f"~{left}", f"{left} / 3", f"{left} % 5", f"{left} >> 2"]
    forms += [f"{left} << 2", f"{left} / ({right} | 1)", f"c ? {left} : {right}"]
    return f"({rng.choice(forms)})"


def subject(rng: random.Random) -> Subject:
    """A subject has one behaviour, since a conversion between the two is an error."""
    behaviour = rng.choice(("__ob_wrap", "__ob_trap", "__ob_trap"))
    declarations = []
    for index, name in enumerate(VARIABLES):
        integer = rng.choice(INTEGERS)
        own = rng.choice((behaviour, behaviour, ""))
        declarations.append(f"{integer} {own} {name} = ({integer})in[{index}];")
    value = expression(rng, rng.randrange(3))
    statements = [f"a = {value}"] * 6 + [f"a {operator}= {value}" for operator in "+-*&|^"]
    statements += [f"a /= {value} | 1", "a <<= 3", "a++", "a--", "++a", "--a"]
    return Subject(" ".join(declarations), rng.choice(statements))


def program(subjects: list[Subject]) -> str:
    functions = "".join(each.function(number) for number, each in enumerate(subjects))
    names = ", ".join(f"subject{number}" for number in range(len(subjects)))
    return (
        f"typedef unsigned long Word;\nWord result(const void *, Word);\n{functions}"
        f"Word (*const subjects[])(const Word *) = {{{names}, 0}};\n"
    )


def outcomes(compiler: list[str], source: Path, driver: Path) -> list[list[str]]:
    """For each subject, a word for each input: the input, and the result or `trap`."""
    executable = source.with_suffix("")
    must([*compiler, *FLAGS, source, driver, "-o", executable])
    done = run([executable], seconds=RUN_SECONDS)
    if done.returncode:
        raise TrialError(f"{source}: the build by {compiler[0]} ends with {done.returncode}")
    return [line.split() for line in done.stdout.splitlines()]


def differences(seed: int, clang: str, driver: Path) -> Iterator[str]:
    rng = random.Random(seed)
    subjects = [subject(rng) for _ in range(SUBJECTS_PER_PROGRAM)]
    source = driver.with_name(f"{seed}.c")
    source.write_text(program(subjects))
    theirs = outcomes([clang, *THEIR_FLAGS], source, driver)
    builds = [outcomes([OBCHECK_CC, *OUR_FLAGS, level], source, driver) for level in LEVELS]
    for each, expected, *found in zip(subjects, theirs, *builds, strict=True):
        pairs = (pair for ours in found for pair in zip(expected, ours, strict=True))
        # Where `MIN / -1` faults in Clang's build, there is no outcome to compare with.
        defined = (pair for pair in pairs if not pair[0].endswith("undefined"))
        if pair := next((pair for pair in defined if pair[0] != pair[1]), None):
            yield f"{each.declarations} {each.statement}: Clang has {pair[0]}, obcheck {pair[1]}"


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/behaviours", description=__doc__)
    parser.add_argument("--clang", default="clang-23", help="Clang 23 (default: clang-23)")
    parser.add_argument("--count", type=int, default=30, help="programs (default: 30)")
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--work", type=Path, default=WORK / "behaviours", help="keeps the programs")
    args = parser.parse_args()
    if args.count < 1:
        parser.error("--count must be positive")
    if not shutil.which(args.clang):
        parser.error(f"there is no {args.clang}; give the path of Clang 23 with --clang")
    args.work.mkdir(parents=True, exist_ok=True)
    driver = args.work.resolve() / "driver.o"

    failed = 0
    try:
        must([CLANG, "-O1", "-fPIC", "-c", DRIVER, "-o", driver])
        for seed in range(args.first_seed, args.first_seed + args.count):
            for difference in differences(seed, args.clang, driver):
                failed += 1
                print(f"FAIL seed {seed}: {difference}", flush=True)
    except (TrialError, subprocess.TimeoutExpired) as error:
        sys.exit(f"behaviours: {error}")
    print(f"behaviours: {args.count * SUBJECTS_PER_PROGRAM - failed} agree, {failed} differ")
    return 1 if failed else 0
