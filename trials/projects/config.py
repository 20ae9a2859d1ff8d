"""Reads projects.toml."""

import tomllib
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Difference:
    """Reports that only one of the two tools gives."""

    check: str
    places: list[str]  # FILE:LINE
    why: str
    group: str = ""  # of checks on request, without which these are not expected


@dataclass(frozen=True)
class Project:
    name: str  # of Debian's source package
    kind: str  # a few words for the table
    system: str = "cmake"  # or "meson", or "shell" for a build inside a copy of the source
    folder: str = "."  # that has CMakeLists.txt
    prepare: list[str] = field(default_factory=list)  # a command to run in the source
    options: list[str] = field(default_factory=list)  # for CMake or Meson
    targets: list[str] = field(default_factory=list)  # all if empty
    tests: str = "."  # a regular expression for ctest
    build: str = ""  # for the shell, which has CC and CXX
    commands: list[str] = field(default_factory=list)  # each is a test, in place of the system's
    only_obcheck: list[Difference] = field(default_factory=list)
    only_ubsan: list[Difference] = field(default_factory=list)


def load() -> dict[str, Project]:
    tables = tomllib.loads(Path(__file__).with_name("projects.toml").read_text())
    for table in tables.values():
        for key in ("only_obcheck", "only_ubsan"):
            table[key] = [Difference(**entry) for entry in table.get(key, [])]
    return {name: Project(name, **table) for name, table in tables.items()}
