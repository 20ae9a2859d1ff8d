"""Run the tests of real projects with obcheck, and compare with the plain build and with UBSan."""

import argparse
import os
from collections.abc import Iterator
from pathlib import Path

from ..tools import WORK, TrialError
from . import config
from .build import Outcome, outcome
from .config import Difference, Project
from .fetch import fetch
from .reports import Report
from .variants import CHECKED, PLAIN, UBSAN, Variant

HEADING = """| project | kind | tests | both | obcheck alone | UBSan alone |
| --- | --- | ---: | ---: | ---: | ---: |"""


def unexplained(tool: str, found: set[Report], known: list[Difference]) -> Iterator[str]:
    listed = {Report(place, entry.check) for entry in known for place in entry.places}
    for place, check in sorted(found - listed):
        yield f"only {tool} reports {place} [{check}]"
    for place, check in sorted(listed - found):
        yield f"{place} [{check}] is listed as {tool}'s alone, but is not"


def faults(
    project: Project, checked: Variant, plain: Outcome, ubsan: Outcome, ours: Outcome
) -> Iterator[str]:
    if not any(plain.passed.values()):
        yield "no test passes in the plain build"
    for test in sorted(plain.passed | ours.passed):
        if plain.passed.get(test) != ours.passed.get(test):
            yield f"the result of {test} differs from the plain build's"
    yield from unexplained("UBSan", ubsan.reports - ours.reports, project.only_ubsan)
    expected = [entry for entry in project.only_obcheck if entry.group in checked.flags]
    yield from unexplained("obcheck", ours.reports - ubsan.reports, expected)


def try_project(project: Project, builds: list[Variant], args: argparse.Namespace) -> list[str]:
    """Prints the project's row of the table, in which a place counts once for all the builds."""
    source = fetch(project.name, args.work.resolve())
    plain, ubsan, *checked = (
        outcome(project, variant, source, args.jobs, args.reuse)
        for variant in (PLAIN, UBSAN, *builds)
    )
    ours, theirs = {report for each in checked for report in each.reports}, ubsan.reports
    both = {report.place for report in ours & theirs}
    alone = [len({report.place for report in only}) for only in (ours - theirs, theirs - ours)]
    cells = [project.name, project.kind, sum(plain.passed.values()), len(both), *alone]
    print("|", " | ".join(map(str, cells)), "|", flush=True)
    return [
        f"{variant.name}: {fault}"
        for variant, each in zip(builds, checked, strict=True)
        for fault in faults(project, variant, plain, ubsan, each)
    ]


def main() -> int:
    projects = config.load()
    parser = argparse.ArgumentParser(prog="scripts/projects", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(projects)} (default: all)")
    parser.add_argument(
        "--build", action="append", choices=CHECKED, help="default: default and objects"
    )
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--work", type=Path, default=WORK / "projects", help="keeps the builds")
    parser.add_argument(
        "--reuse", action="store_true", help="keep the results of an earlier obcheck too"
    )
    args = parser.parse_args()
    if unknown := set(args.names) - set(projects):
        parser.error(f"there is no project '{min(unknown)}'")

    builds = [CHECKED[name] for name in args.build or ["default", "objects"]]
    print(HEADING)
    failed = False
    for name in args.names or projects:
        try:
            found = try_project(projects[name], builds, args)
        except TrialError as error:
            found = [str(error)]
        for fault in found:
            failed = True
            print(f"FAIL {name}: {fault}", flush=True)
    return 1 if failed else 0
