"""Run the tests of real projects with obcheck, and compare with the plain build and with UBSan."""

import argparse
import os
from collections.abc import Iterator
from pathlib import Path

from ..tools import WORK, TrialError
from . import config
from .build import AS_UBSAN, PLAIN, UBSAN, Outcome, Variant, outcome, with_obcheck
from .config import Difference, Project
from .fetch import fetch
from .reports import Report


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


def try_project(
    project: Project, checked: Variant, work: Path, jobs: int, reuse: bool
) -> list[str]:
    source = fetch(project.name, work)
    plain, ubsan = (outcome(project, variant, source, jobs, True) for variant in (PLAIN, UBSAN))
    ours = outcome(project, checked, source, jobs, reuse)
    print(
        f"{project.name}: {sum(ours.passed.values())} of {len(ours.passed)} tests pass;"
        f" both report {len(ours.reports & ubsan.reports)},"
        f" only UBSan {len(ubsan.reports - ours.reports)},"
        f" only obcheck {len(ours.reports - ubsan.reports)}",
        flush=True,
    )
    return list(faults(project, checked, plain, ubsan, ours))


def main() -> int:
    projects = config.load()
    parser = argparse.ArgumentParser(prog="scripts/projects", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(projects)} (default: all)")
    parser.add_argument("--semantic", default="deferred", help="the policy at compile time")
    parser.add_argument("--verify", action="store_true", help="run the proved checks too")
    parser.add_argument(
        "--as-ubsan", action="store_true", help="change only the compiler of the build for UBSan"
    )
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--work", type=Path, default=WORK / "projects", help="keeps the builds")
    parser.add_argument(
        "--reuse", action="store_true", help="judge obcheck's last results, where there are any"
    )
    args = parser.parse_args()
    if unknown := set(args.names) - set(projects):
        parser.error(f"there is no project '{min(unknown)}'")
    if args.as_ubsan and (args.verify or args.semantic != parser.get_default("semantic")):
        parser.error("--as-ubsan adds no flag, so it goes with neither --semantic nor --verify")

    checked = AS_UBSAN if args.as_ubsan else with_obcheck(args.semantic, args.verify)
    failed = False
    for name in args.names or projects:
        try:
            found = try_project(projects[name], checked, args.work.resolve(), args.jobs, args.reuse)
        except TrialError as error:
            found = [str(error)]
        for fault in found:
            failed = True
            print(f"FAIL {name}: {fault}", flush=True)
    return 1 if failed else 0
