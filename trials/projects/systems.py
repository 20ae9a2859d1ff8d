"""Builds a project and runs its tests, with each kind of build system."""

import json
import shutil
from collections.abc import Mapping
from pathlib import Path
from xml.etree import ElementTree

from ..tools import must, run
from .config import Project

SECONDS_FOR_TESTS = 900
LIMITS = ["timeout", "-k", "10", str(SECONDS_FOR_TESTS), "prlimit", f"--fsize={2**30}", "--core=0"]

Variables = Mapping[str, str]


def build(project: Project, source: Path, folder: Path, variables: Variables, jobs: int) -> None:
    options = [f"-D{option}" for option in project.options]
    if project.prepare:
        must(project.prepare, source)
    if project.system == "shell":
        shutil.copytree(source, folder, symlinks=True)
        must(["sh", "-ec", project.build], folder, {**variables, "MAKEFLAGS": f"-j{jobs}"})
        return
    # Both keep the project's assertions.
    if project.system == "meson":
        # UBSan leaves its runtime out of a shared library.
        options += ["--buildtype=plain", "-Db_lundef=false"]
        must(["meson", "setup", *options, folder, source], None, variables)
    else:
        configure = ["cmake", "-GNinja", "-DCMAKE_BUILD_TYPE=None", *options]
        must([*configure, source / project.folder, "-B", folder], None, variables)
    must(["ninja", f"-j{jobs}", *project.targets], folder, variables)


def test(project: Project, folder: Path, variables: Variables) -> dict[str, bool]:
    """Says of each test whether it passed."""
    if project.commands:
        runs = {it: run([*LIMITS, "sh", "-ec", it], folder, variables) for it in project.commands}
        (folder / "tests.log").write_text("".join(it.stdout + it.stderr for it in runs.values()))
        return {command: done.returncode == 0 for command, done in runs.items()}
    if project.system == "meson":
        run(
            [*LIMITS, "meson", "test", "--no-rebuild", "--num-processes=1", "-t10"],
            folder,
            variables,
        )
        lines = (folder / "meson-logs/testlog.json").read_text().splitlines()
        return {case["name"]: case["result"] == "OK" for case in map(json.loads, lines)}
    run([*LIMITS, "ctest", "-R", project.tests, "--output-junit", "tests.xml"], folder, variables)
    cases = ElementTree.parse(folder / "tests.xml").iter("testcase")
    return {case.attrib["name"]: case.get("status") == "run" for case in cases}
