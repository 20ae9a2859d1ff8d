"""Time a violation at a place that has been reported or suppressed, beside UBSan's, in each layout
of a program and its libraries. It measures what scripts/build has left in build/.

Exits with 1 if a repeat takes over half of UBSan's time, or a place is not reported exactly once.
"""

import argparse
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from .build import CC
from .config import LIB, ROOT
from .process import CommandError, must

LIMIT = 0.5
RUNS = 7
SUPPRESSION_LINES = 200
PLACES_IN_A_FUNCTION = 20


@dataclass(frozen=True)
class Layout:
    places: int = 16  # in the program, or in each library
    libraries: int = 0
    threads: int = 1
    level: str = "-O2"
    is_loaded_late: bool = False  # by dlopen
    is_sealed: bool = False  # each library binds its own symbols
    library_has_runtime: bool = True
    program_has_runtime: bool = True
    has_suppressions: bool = False
    is_suppressed: bool = False  # the last line of the suppressions matches


LAYOUTS = {
    "1-place": Layout(places=1),
    "16-places": Layout(),
    "1000-places": Layout(places=1000),
    "unoptimised": Layout(level="-O0"),
    "4-threads": Layout(threads=4),
    "suppressions": Layout(has_suppressions=True),
    "suppressed": Layout(has_suppressions=True, is_suppressed=True),
    "library": Layout(libraries=1),
    "16-libraries": Layout(libraries=16),
    "dlopen": Layout(libraries=1, is_loaded_late=True),
    "symbolic": Layout(libraries=1, is_sealed=True),
    "library-without-runtime": Layout(libraries=1, library_has_runtime=False),
    "program-without-runtime": Layout(libraries=2, program_has_runtime=False),
    "all-at-once": Layout(
        places=50, libraries=4, threads=4, has_suppressions=True, is_suppressed=True
    ),
}


@dataclass(frozen=True)
class Tool:
    flags: list[str]
    runtime: list[str]
    suppressions: str  # the variable's assignment, without the path
    report: str  # words that each report has


OBCHECK = Tool(
    [f"-fpass-plugin={LIB}/libobcheck.so"],
    [f"-L{LIB}", "-lobcheck_observe"],
    "OBCHECK_SUPPRESSIONS=",
    "contract violation",
)
# Its runtime is always in the program, which is its fastest layout.
UBSAN = Tool(["-fsanitize=undefined"], [], "UBSAN_OPTIONS=suppressions=", "runtime error")


def write_places(path: Path, count: int) -> str:
    """The functions are short, because UBSan takes minutes to compile a long one."""
    lines, calls = [], []
    for first in range(0, count, PLACES_IN_A_FUNCTION):
        last = min(first + PLACES_IN_A_FUNCTION, count)
        lines.append(f"__attribute__((noinline)) static void from{first}(long rounds) {{")
        lines.append("volatile int most = 2147483647, sink; while (rounds--) {")
        lines += [f"sink = most + {number + 1};" for number in range(first, last)]
        lines.append("} }")
        calls.append(f"from{first}(rounds);")
    lines.append(f"long violate(long count) {{ long rounds = count / {count} + 1;")
    path.write_text("\n".join([*lines, *calls, f"return rounds * {count}; }}\n"]))
    return str(path)


def write_suppressions(path: Path, does_match: bool) -> Path:
    patterns = [f"src/module{number}/*.c" for number in range(SUPPRESSION_LINES - 1)]
    patterns.append("places*.c" if does_match else "elsewhere.c")
    path.write_text("".join(f"signed-integer-overflow:{pattern}\n" for pattern in patterns))
    return path


def build(layout: Layout, tool: Tool, folder: Path) -> list[str]:
    """Returns the command that prints the time of a repeat."""
    folder.mkdir(parents=True)
    libraries = [str(folder / f"lib{number}.so") for number in range(layout.libraries)]
    for number, library in enumerate(libraries):
        source = write_places(folder / f"places{number}.c", layout.places)
        link = ["-shared", "-fPIC", *(["-Wl,-Bsymbolic"] if layout.is_sealed else [])]
        runtime = tool.runtime if layout.library_has_runtime else []
        must([CC, layout.level, *tool.flags, *link, source, *runtime, "-o", library])

    program = str(folder / "repeats")
    sources = [str(ROOT / "bench/repeats.c"), write_places(folder / "places.c", layout.places)]
    checks = [*tool.flags, *tool.runtime] if layout.program_has_runtime or tool is UBSAN else []
    linked = [] if layout.is_loaded_late else ["-Wl,--no-as-needed", *libraries]
    must([CC, layout.level, "-pthread", *sources, *linked, *checks, "-o", program])

    command = [program, str(layout.threads), *libraries]
    if layout.has_suppressions:
        path = write_suppressions(folder / "suppressions", layout.is_suppressed)
        return ["env", f"{tool.suppressions}{path}", *command]
    return command


def time_a_repeat(layout: Layout, tool: Tool, command: list[str]) -> float:
    outcome = must(command)
    expected = 0 if layout.is_suppressed else layout.places * max(layout.libraries, 1)
    if (reports := outcome.stderr.count(tool.report)) != expected:
        raise CommandError(f"{' '.join(command)} gave {reports} reports, not {expected}")
    return float(outcome.stdout)


def meets_limit(name: str, folder: Path) -> bool:
    layout = LAYOUTS[name]
    tools = {"obcheck": OBCHECK, "ubsan": UBSAN}
    commands = [(tool, build(layout, tool, folder / key)) for key, tool in tools.items()]
    runs = [[time_a_repeat(layout, *each) for each in commands] for _ in range(RUNS)]
    # Other work on the machine can only add time.
    ours, theirs = min(pair[0] for pair in runs), min(pair[1] for pair in runs)
    is_met = ours <= LIMIT * theirs
    verdict = "" if is_met else " FAIL"
    print(f"{name:<24}{ours:>8.1f}{theirs:>8.1f}{ours / theirs:>8.2f}{verdict}", flush=True)
    return is_met


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/bench-repeats", description=__doc__)
    parser.add_argument("layouts", nargs="*", help=f"any of {', '.join(LAYOUTS)} (default: all)")
    names = parser.parse_args().layouts or list(LAYOUTS)
    if unknown := set(names) - set(LAYOUTS):
        parser.error(f"there is no layout '{min(unknown)}'")
    if not (LIB / "libobcheck.so").exists():
        sys.exit("bench-repeats: nothing is built. Run scripts/build.")

    print(f"{'nanoseconds a repeat':<24}{'obcheck':>8}{'UBSan':>8}{'ratio':>8}")
    with tempfile.TemporaryDirectory() as scratch:
        try:
            verdicts = [meets_limit(name, Path(scratch, name)) for name in dict.fromkeys(names)]
        except (CommandError, OSError) as problem:
            sys.exit(f"bench-repeats: {problem}")
    return 0 if all(verdicts) else 1
