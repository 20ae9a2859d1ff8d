"""Finds what each C++ file includes."""

import re
from collections.abc import Iterator
from pathlib import Path

from imports import Import

FOLDERS = ("clang-plugin", "pass/shim")


def unit(file: Path) -> Path:
    """A header and the source file of the same name count as one, under the header's name."""
    header = file.with_suffix(".h")
    return header if header.exists() else file


def cxx_imports(root: Path) -> Iterator[Import]:
    folders = [root / folder for folder in FOLDERS]
    files = [file for folder in folders for file in folder.rglob("*") if file.is_file()]
    for file in sorted(files):
        for number, line in enumerate(file.read_text().splitlines(), 1):
            if include := re.match(r'\s*#\s*include\s*"(.+?)"', line):
                candidates = (folder / include[1] for folder in (file.parent, *folders))
                if target := next(filter(Path.exists, candidates), None):
                    yield Import(file, number, include[1], target.resolve())
