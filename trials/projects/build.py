"""Builds a project in one of several ways, and runs its tests."""

import json
import shutil
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from ..tools import CLANG, CLANGXX, OBCHECK_CC, OBCHECK_CXX, VERIFY_IR, VERIFY_PROOFS, must, run
from . import reports
from .config import Project
from .reports import Report


@dataclass(frozen=True)
class Variant:
    name: str
    cc: str
    cxx: str
    flags: str


PLAIN = Variant("plain", CLANG, CLANGXX, "-O2")
# The lowest level at which it has all its checks.
UBSAN = Variant("ubsan", CLANG, CLANGXX, "-O1 -fsanitize=undefined")
# The build for UBSan, with nothing changed but the compiler.
AS_UBSAN = Variant("as-ubsan", f"{OBCHECK_CC};--as-ubsan", f"{OBCHECK_CXX};--as-ubsan", UBSAN.flags)


def with_obcheck(policy: str, verifies: bool) -> Variant:
    flags = f"-O2 {VERIFY_IR} --semantic={policy} {VERIFY_PROOFS if verifies else ''}"
    return Variant("obcheck", OBCHECK_CC, OBCHECK_CXX, flags)


@dataclass(frozen=True)
class Outcome:
    passed: dict[str, bool]  # for each test
    reports: set[Report]


def build(project: Project, variant: Variant, source: Path, folder: Path, jobs: int) -> None:
    settings = [
        "CMAKE_BUILD_TYPE=None",  # keeps the project's assertions
        f"CMAKE_C_COMPILER={variant.cc}",
        f"CMAKE_CXX_COMPILER={variant.cxx}",
        f"CMAKE_C_FLAGS={variant.flags} -w",
        f"CMAKE_CXX_FLAGS={variant.flags} -w",
        *project.options,
    ]
    if variant.cc.startswith(OBCHECK_CC):  # Ninja cannot know that the plugin has changed.
        shutil.rmtree(folder, ignore_errors=True)
    if project.prepare:
        must(project.prepare, source)
    must(["cmake", "-GNinja", source / project.folder, "-B", folder, *(f"-D{s}" for s in settings)])
    # Some projects use ccache wherever they find it.
    must(["ninja", f"-j{jobs}", *project.targets], folder, {"CCACHE_DISABLE": "1"})


def test(project: Project, variant: Variant, source: Path, folder: Path) -> Outcome:
    logs = folder / "reports"
    shutil.rmtree(logs, ignore_errors=True)
    logs.mkdir()
    variables = {
        "srcdir": str(source),  # for test scripts that were written for Automake
        "UBSAN_OPTIONS": f"log_path='{logs}/ubsan':report_error_type=1:print_summary=1:symbolize=0",
    }
    if variant != AS_UBSAN:
        variables |= {"OBCHECK_SEMANTIC": "observe", "OBCHECK_LOG": f"{logs}/obcheck.%p"}
    run(["ctest", "-R", project.tests, "--output-junit", "tests.xml"], folder, variables)
    cases = ElementTree.parse(folder / "tests.xml").iter("testcase")
    found: set[Report] = set()
    for log in logs.iterdir():
        of_text = reports.of_obcheck_as_ubsan if variant == AS_UBSAN else reports.of_ubsan
        read = of_text if log.stem == "ubsan" else reports.of_obcheck
        found.update(read(log.read_text(errors="replace"), source))
    return Outcome({case.attrib["name"]: case.get("status") == "run" for case in cases}, found)


def outcome(project: Project, variant: Variant, source: Path, jobs: int, reuse: bool) -> Outcome:
    """With `reuse`, an earlier outcome of the same recipe saves the work."""
    folder = source.with_name(variant.name)
    saved = folder / "outcome.json"
    recipe = repr((variant, project.folder, project.options, project.targets, project.tests))
    if reuse and saved.exists():
        earlier = json.loads(saved.read_text())
        if earlier["recipe"] == recipe:
            return Outcome(earlier["passed"], {Report(*report) for report in earlier["reports"]})
    build(project, variant, source, folder, jobs)
    result = test(project, variant, source, folder)
    fields = {"recipe": recipe, "passed": result.passed, "reports": sorted(result.reports)}
    saved.write_text(json.dumps(fields, indent=1))
    return result
