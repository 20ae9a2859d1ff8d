"""Check that the plugin's time and memory grow linearly, that the whole compiler keeps up with
plain Clang on dense functions and in debug builds, and that its stack does not overflow."""

import argparse
import resource
import sys
import tempfile
from pathlib import Path

from ..tools import CLANG, OBCHECK_CC, TrialError
from .cost import measure
from .debug import DEBUG, write_file
from .dense import DENSE
from .nesting import NESTS, try_nest
from .shapes import IN_CXX, SHAPES

STEP = 4
# Halfway, as a power, between linear and quadratic. Caches alone push a large input above STEP.
MOST_GROWTH = 8
# For the whole compilation of a dense function, against plain Clang.
MOST_SLOWDOWN = 4
ROUNDS = 3
# For a file at -O0, which is quick enough to be measured more often.
MOST_DEBUG_SLOWDOWN = 3
DEBUG_ROUNDS = 9


def grows_linearly(shape: str, size: int, flags: list[str], source: Path) -> bool:
    if SHAPES[shape] in IN_CXX:
        source = source.with_suffix(".cpp")
    source.write_text(SHAPES[shape](size // STEP))
    small = measure(OBCHECK_CC, flags, source)
    source.write_text(SHAPES[shape](size))
    large, plain = (measure(compiler, flags, source) for compiler in (OBCHECK_CC, CLANG))
    time, memory = large.plugin_seconds / small.plugin_seconds, large.megabytes / small.megabytes
    is_linear = max(time, memory) <= MOST_GROWTH
    print(
        f"{shape} {flags[0]}: plugin {large.plugin_seconds:.1f} s (x{time:.1f}),"
        f" compiler {large.seconds:.1f} s (x{large.seconds / small.seconds:.1f}),"
        f" {large.megabytes:.0f} MB (x{memory:.1f});"
        f" plain {plain.seconds:.1f} s, {plain.megabytes:.0f} MB{'' if is_linear else ' FAIL'}",
        flush=True,
    )
    return is_linear


def is_within(limit: float, label: str, flags: list[str], source: Path, rounds: int) -> bool:
    """Compares the time of the whole compilation with plain Clang's."""
    samples = [
        [measure(compiler, flags, source).seconds for compiler in (OBCHECK_CC, CLANG)]
        for _ in range(rounds)
    ]
    # Other work on the machine can only add time.
    checked, plain = min(pair[0] for pair in samples), min(pair[1] for pair in samples)
    verdict = "" if checked / plain <= limit else " FAIL"
    print(f"{label}: {checked:.1f} s, {checked / plain:.2f} times plain{verdict}", flush=True)
    return checked / plain <= limit


def keeps_up(shape: str, source: Path) -> bool:
    write, first_size = DENSE[shape]
    passed = True
    for size in (first_size, 2 * first_size):
        source.write_text("\n".join(write(size)))
        passed &= is_within(MOST_SLOWDOWN, f"{shape} {size}", ["-O2"], source, ROUNDS)
    return passed


def keeps_up_unoptimised(shape: str, source: Path) -> bool:
    source.write_text(write_file(shape))
    passed = True
    for flags in (["-O0"], ["-O0", "-g"]):
        label = " ".join([shape, *flags])
        passed &= is_within(MOST_DEBUG_SLOWDOWN, label, flags, source, DEBUG_ROUNDS)
    return passed


def bears_nesting(nest: str, source: Path) -> bool:
    depth, is_borne = try_nest(nest, source)
    print(f"{nest}: {depth} deep{'' if is_borne else ' FAIL'}", flush=True)
    return is_borne


def main() -> int:
    names = [*SHAPES, *DENSE, *DEBUG, *NESTS]
    parser = argparse.ArgumentParser(prog="scripts/scale", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(names)} (default: all)")
    parser.add_argument("--size", type=int, default=100_000, help="operations (default: 100000)")
    parser.add_argument("--levels", default="0,2", help="optimisation levels (default: 0,2)")
    parser.add_argument(
        "--whole",
        action="store_true",
        help="also run the SLP vectoriser and the back end, which are not linear in plain Clang",
    )
    args = parser.parse_args()
    if unknown := set(args.names) - set(names):
        parser.error(f"there is no shape '{min(unknown)}'")
    if args.size < 1000:
        parser.error("--size must be at least 1000")

    # Finding Clang's limit means crashing it.
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    extent = [] if args.whole else ["-emit-llvm", "-fno-slp-vectorize"]
    print(f"In brackets: the growth from {args.size // STEP} operations to {args.size}.")
    passed = True
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "input.c")
        try:
            for name in args.names or names:
                if name in NESTS:
                    passed &= bears_nesting(name, source)
                    continue
                if name in DENSE:
                    passed &= keeps_up(name, source)
                    continue
                if name in DEBUG:
                    passed &= keeps_up_unoptimised(name, source)
                    continue
                for level in args.levels.split(","):
                    flags = [f"-O{level}", "-ftime-report", *extent]
                    passed &= grows_linearly(name, args.size, flags, source)
        except TrialError as error:
            sys.exit(f"scale: {error}")
    return 0 if passed else 1
