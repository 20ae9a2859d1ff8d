"""Gets the outcome of a project's tests in one variant, and keeps it for the next run."""

import json
import shlex
import shutil
from dataclasses import dataclass, replace
from pathlib import Path

from . import reports, systems
from .config import Project
from .reports import Report
from .variants import AS_UBSAN, Variant


@dataclass(frozen=True)
class Outcome:
    passed: dict[str, bool]  # for each test
    reports: set[Report]


def compilers(variant: Variant, folder: Path) -> dict[str, str]:
    """The flags go into scripts, because many a Makefile overrides CFLAGS."""
    scripts = {"CC": (folder / "clang", variant.cc), "CXX": (folder / "clang++", variant.cxx)}
    for script, compiler in scripts.values():
        script.write_text(f'#!/bin/sh\nexec {shlex.quote(compiler)} "$@" {variant.flags} -w\n')
        script.chmod(0o755)
    return {name: str(script) for name, (script, _) in scripts.items()}


def attempt(project: Project, variant: Variant, source: Path, work: Path, jobs: int) -> Outcome:
    folder, logs = work / "build", work / "reports"
    shutil.rmtree(work, ignore_errors=True)
    logs.mkdir(parents=True)
    variables = compilers(variant, work) | {
        "CCACHE_DISABLE": "1",  # Some projects use ccache wherever they find it.
        "srcdir": str(source),  # for test scripts that were written for Automake
    }
    # The build's own programs may have violations too, which are no part of the outcome.
    systems.build(project, source, folder, variables | {"OBCHECK_SEMANTIC": "observe"}, jobs)
    options = f"log_path='{logs}/ubsan':report_error_type=1:print_summary=1:symbolize=0"
    variables["UBSAN_OPTIONS"] = options
    if variant != AS_UBSAN:
        variables |= {"OBCHECK_SEMANTIC": "observe", "OBCHECK_OUTPUT": "none"}
        variables["OBCHECK_LOG"] = f"{logs}/obcheck.log"
    passed = systems.test(project, folder, variables)
    found: set[Report] = set()
    for log in logs.iterdir():
        of_text = reports.of_obcheck_as_ubsan if variant == AS_UBSAN else reports.of_ubsan
        read = of_text if log.stem == "ubsan" else reports.of_obcheck
        found.update(read(log.read_text(errors="replace"), [source, folder]))
    return Outcome(passed, found)


def outcome(
    project: Project, variant: Variant, source: Path, jobs: int, is_stale_ok: bool
) -> Outcome:
    """An earlier outcome saves the work, unless the recipe or obcheck has changed since."""
    work = source.with_name(variant.name)
    saved = work / "outcome.json"
    recipe = repr(replace(project, kind="", only_obcheck=[], only_ubsan=[]))
    if saved.exists():
        earlier = json.loads(saved.read_text())
        if earlier["recipe"] == recipe and (is_stale_ok or earlier["tools"] == variant.identity()):
            return Outcome(earlier["passed"], {Report(*report) for report in earlier["reports"]})
    result = attempt(project, variant, source, work, jobs)
    fields = {"passed": result.passed, "reports": sorted(result.reports)}
    saved.write_text(
        json.dumps({"recipe": recipe, "tools": variant.identity(), **fields}, indent=1)
    )
    return result
