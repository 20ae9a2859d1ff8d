"""Reads the logs of obcheck and of UBSan into one form."""

import json
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

SUMMARY = re.compile(r"^SUMMARY: UndefinedBehaviorSanitizer: (\S+) (.+?):(\d+)", re.MULTILINE)
RUNTIME_ERROR = re.compile(
    r"^(.+?):(\d+):\d+: runtime error: .* \[([a-z-]+)\](?: \{\S+\})?$", re.MULTILINE
)

# UBSan names its findings more finely than its flags. The others have the name of our check.
CHECK_OF_FINDING = {
    "dynamic-type-mismatch": "vptr",
    "function-type-mismatch": "function",
    "insufficient-object-size": "object-size",
    "invalid-bool-load": "bool",
    "invalid-builtin-use": "builtin",
    "invalid-enum-load": "enum",
    "invalid-null-argument": "nonnull-attribute",
    "invalid-null-return": "returns-nonnull-attribute",
    "invalid-shift-base": "shift-base",
    "invalid-shift-exponent": "shift-exponent",
    "misaligned-pointer-use": "alignment",
    "missing-return": "return",
    "non-positive-vla-index": "vla-bound",
    "null-pointer-use": "null",
    "nullptr-after-nonzero-offset": "pointer-overflow",
    "nullptr-with-nonzero-offset": "pointer-overflow",
    "nullptr-with-offset": "pointer-overflow",
    "out-of-bounds-index": "array-bounds",
    "unreachable-call": "unreachable",
}
VPTR = ("dynamic-type", "downcast")


class Report(NamedTuple):
    """Has no column, because the two tools point at different parts of an expression."""

    place: str
    check: str


def place(file: str, line: int | str, roots: list[Path]) -> str:
    """The source may be in any of the roots, and Meson names it from the build's folder."""
    path = os.path.normpath(file)
    for root in [*roots, "../../source"]:
        path = path.removeprefix(f"{root}/")
    return f"{path}:{line}"


def of_our_check(file: str, line: int | str, check: str, roots: list[Path]) -> Report:
    return Report(place(file, line, roots), "vptr" if check in VPTR else check)


def of_obcheck(log: str, roots: list[Path]) -> Iterator[Report]:
    for record in map(json.loads, log.splitlines()):
        yield of_our_check(record["file"], record["line"], record["check"], roots)


def of_obcheck_as_ubsan(log: str, roots: list[Path]) -> Iterator[Report]:
    for file, line, check in RUNTIME_ERROR.findall(log):
        yield of_our_check(file, line, check, roots)


def of_ubsan(log: str, roots: list[Path]) -> Iterator[Report]:
    for finding, file, line in SUMMARY.findall(log):
        yield Report(place(file, line, roots), CHECK_OF_FINDING.get(finding, finding))
