"""Builds and runs subjects with either tool, and reads what it reports."""

import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ..tools import (
    BUILD,
    CLANG,
    CLANGXX,
    OBCHECK_CC,
    OBCHECK_CXX,
    VERIFY_IR,
    VERIFY_PROOFS,
    Command,
    TrialError,
    must,
    run,
)
from .checks import CHECKS
from .subjects import Subject, program

HERE = Path(__file__).resolve().parent
MOST_SECONDS = 300
FLAGS = ["-Wno-everything", "-ferror-limit=0", "-fno-caret-diagnostics", "-fno-crash-diagnostics"]
FLAGS += ["-fopenmp", "-fuse-ld=lld", f"-I{HERE}"]
VARIABLES = {
    # A crash is no finding, so UBSan must not describe it.
    "UBSAN_OPTIONS": "report_error_type=1 print_summary=1 symbolize=0"
    " handle_segv=0 handle_sigbus=0 handle_sigfpe=0",
    # The OpenMP runtime would study the machine again in each process.
    "KMP_AFFINITY": "disabled",
}
PLACE = r"(?:(?P<file>[^\s:]*):(?P<line>\d+))?"
START = re.compile(r"^start of subject (\d+)$", re.MULTILINE)
ERROR = re.compile(r"^subject-(\d+):\d+.*?error: .*", re.MULTILINE)


class Report(NamedTuple):
    """Has no column, because the two tools point at different parts of an expression."""

    name: str
    # These are empty and 0 if the tool gives no place.
    file: str
    line: int


@dataclass(frozen=True)
class Outcome:
    reports: tuple[Report, ...] = ()
    output: str = ""
    compiled: bool = True


@dataclass(frozen=True)
class Tool:
    c_compiler: str
    cxx_compiler: str
    flags: tuple[str, ...]
    report: re.Pattern[str]

    def read(self, number: int, output: str) -> Outcome:
        found = self.report.finditer(output)
        reports = (Report(it["name"], it["file"] or "", int(it["line"] or 0)) for it in found)
        # Clang may evaluate the initialiser of another subject's global ahead of its condition.
        own = (it for it in reports if it.file == f"subject-{number}" or "subject-" not in it.file)
        return Outcome(tuple(own), output.strip())


def ubsan() -> Tool:
    names = ",".join(check.name for check in CHECKS)
    flags = (f"-fsanitize={names}", "-fno-sanitize-trap=all", "-fsanitize-recover=all")
    summary = rf"^SUMMARY: UndefinedBehaviorSanitizer: (?P<name>\S+) ?{PLACE}"
    return Tool(CLANG, CLANGXX, flags, re.compile(summary, re.MULTILINE))


def obcheck() -> Tool:
    """Observes the default checks, and each counterpart of UBSan's that this build has."""
    listed = {row.split()[0] for row in must([BUILD / "bin/obcheck", "checks"]).splitlines()}
    wanted = sorted(listed & {name for check in CHECKS for name in check.ours})
    policy = ",".join(["observe", *(f"{name}=observe" for name in wanted)])
    line = rf"^{PLACE}.*contract violation.* \[(?P<name>[a-z-]+)\]"
    flags = (f"--semantic={policy}", VERIFY_IR, VERIFY_PROOFS)
    return Tool(OBCHECK_CC, OBCHECK_CXX, flags, re.compile(line, re.MULTILINE))


def limited(command: Command, folder: Path) -> subprocess.CompletedProcess[str]:
    try:
        return run(command, folder, VARIABLES, MOST_SECONDS)
    except subprocess.TimeoutExpired:
        raise TrialError(f"no end after {MOST_SECONDS} s: {command[0]}") from None


def build_driver(folder: Path) -> Path:
    must([CLANG, "-O1", "-c", HERE / "driver.c"], folder)
    return folder / "driver.o"


@dataclass(frozen=True)
class Build:
    tool: Tool
    standard: str
    flags: list[str]
    driver: Path
    folder: Path

    def compile(self, subjects: list[Subject]) -> subprocess.CompletedProcess[str]:
        is_cxx = "++" in self.standard
        source = self.folder / ("subjects.cpp" if is_cxx else "subjects.c")
        source.write_text(program(subjects))
        compiler = self.tool.cxx_compiler if is_cxx else self.tool.c_compiler
        flags = [*self.tool.flags, *FLAGS, f"-std={self.standard}", *self.flags]
        return limited([compiler, *flags, source, self.driver, "-o", "subjects"], self.folder)

    def outcomes(self, subjects: list[Subject]) -> dict[int, Outcome]:
        """A subject that does not compile is set aside, and the others are built without it."""
        if not subjects:
            return {}
        done = self.compile(subjects)
        if done.returncode == 0:
            return self.execute(subjects)
        errors = {int(it[1]): it[0] for it in ERROR.finditer(done.stderr)}
        if len(subjects) == 1:
            errors = {subjects[0].number: done.stderr[:2000]}
        if not errors:
            half = len(subjects) // 2
            return self.outcomes(subjects[:half]) | self.outcomes(subjects[half:])
        refused = {number: Outcome((), error, compiled=False) for number, error in errors.items()}
        return refused | self.outcomes([it for it in subjects if it.number not in refused])

    def execute(self, subjects: list[Subject]) -> dict[int, Outcome]:
        done = limited([self.folder / "subjects"], self.folder)
        pieces = START.split(done.stderr)[1:]
        if done.returncode or len(pieces) != 2 * len(subjects):
            raise TrialError(f"the driver failed:\n{done.stderr[-2000:]}")
        outputs = zip(pieces[::2], pieces[1::2], strict=True)
        return {int(number): self.tool.read(int(number), output) for number, output in outputs}
