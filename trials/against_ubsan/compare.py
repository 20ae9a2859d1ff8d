"""Decides whether obcheck has reported what UBSan did."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from .builds import Outcome, Report
from .checks import CONVERSIONS, OFFSETS, counterparts
from .subjects import Subject


@dataclass(frozen=True)
class Miss:
    """A report of UBSan's that obcheck has no counterpart of on that line."""

    subject: Subject
    report: Report
    ubsan_output: str
    ours: tuple[Report, ...]

    def of(self, *findings: str) -> bool:
        return self.report.name in findings

    def has(self, trait: str) -> bool:
        return trait in self.subject.traits

    @property
    def is_incidental(self) -> bool:
        """Whether the subject was meant to violate another check."""
        return not self.subject.check.finds(self.report.name)

    @property
    def is_about_this(self) -> bool:
        """Whether UBSan found it on entry to a member function, where it names a pointer's type."""
        place = re.escape(f"{self.report.file}:{self.report.line}")
        return bool(
            re.search(rf"{place}:\d+: runtime error: member call .* \*'", self.ubsan_output)
        )

    @property
    def is_within_its_object(self) -> bool:
        """Whether UBSan found an object too small for its type, but no access outside it."""
        outside = r"(load of|store to) address .* insufficient space|access out of bounds"
        return self.of("insufficient-object-size") and not re.search(outside, self.ubsan_output)

    def reported_first(self, *checks: str) -> bool:
        return any(it.name in checks for it in self.ours[:1])

    def reported_anywhere(self, check: str) -> bool:
        return any(it.name == check for it in self.ours)

    def reported_as(self, *checks: str) -> bool:
        return any(it.name in checks and is_at(it, self.report) for it in self.ours)


SIZES = ("insufficient-object-size", "local-out-of-bounds")
USES = ("null-pointer-use", "misaligned-pointer-use", "dynamic-type-mismatch", *SIZES)
POINTER_CHECKS = (
    "null",
    "alignment",
    "array-bounds",
    "object-size",
    "pointer-overflow",
    "dynamic-type",
)

# The differences that are by design, each under its reason.
INTENDED: dict[str, Callable[[Miss], bool]] = {
    "a bad use of a pointer gets one report, however many checks it violates": lambda miss: (
        (miss.of(*SIZES) or (miss.is_incidental and miss.of(*USES, *OFFSETS)))
        and miss.reported_as(*POINTER_CHECKS)
    ),
    "forming an address is not an access": lambda miss: miss.of(*USES) and miss.has("no access"),
    "an object may be smaller than its type, if what is used of it fits": lambda miss: (
        miss.is_within_its_object
    ),
    "`pass_object_size` does not say what lies before the pointer": lambda miss: (
        "pass_object_size" in miss.subject.source and "index -" in miss.ubsan_output
    ),
    "a function in a section of its own may be expected at the section's start": lambda miss: (
        miss.of("function-type-mismatch") and 'section("own")' in miss.subject.source
    ),
    "an object without a vptr may be about to be built": lambda miss: (
        miss.of("dynamic-type-mismatch")
        and bool(re.search(r"downcast of .*\n.*object has invalid vptr", miss.ubsan_output))
    ),
    "a bad `this` is reported at the call, not in the member function": lambda miss: (
        miss.is_about_this and miss.reported_first(*counterparts(miss.report.name))
    ),
    "a wrong delete has a check of its own": lambda miss: (
        miss.of("dynamic-type-mismatch") and miss.reported_as("delete-type")
    ),
    "a function that must not return is reported where it does, not at the call": lambda miss: (
        miss.of("unreachable-call") and miss.reported_anywhere("noreturn")
    ),
    "a call that takes a function for noreturn has the wrong type": lambda miss: (
        miss.of("unreachable-call") and miss.reported_as("function")
    ),
    "a missing return is reported at the closing brace, not at the name": lambda miss: (
        miss.of("missing-return") and miss.reported_anywhere("return")
    ),
    "UBSan takes a null `_Nonnull` member pointer for an object that is too small": lambda miss: (
        miss.of("insufficient-object-size") and "_Nonnull binding to" in miss.ubsan_output
    ),
    "UBSan blames a valid count for a bad base, as in `a_short <<= 30`": lambda miss: (
        miss.of("invalid-shift-exponent")
        and miss.is_incidental
        and miss.reported_as("shift-base", "unsigned-shift-base")
    ),
    "unsigned arithmetic on constants, such as `-1u`, is an idiom": lambda miss: (
        miss.of("unsigned-integer-overflow") and not miss.has("variable")
    ),
    "the conversion of a constant is an idiom": lambda miss: (
        miss.of(*CONVERSIONS) and (miss.has("converted constant") or not miss.has("variable"))
    ),
    "`n--` as the condition of a loop is an idiom": lambda miss: (
        miss.of("unsigned-integer-overflow", *CONVERSIONS) and miss.has("countdown")
    ),
}


def is_at(ours: Report, theirs: Report) -> bool:
    """UBSan gives no place for some checks, and in some implicit code."""
    return not theirs.line or (ours.file, ours.line) == (theirs.file, theirs.line)


def misses(subject: Subject, theirs: Outcome, ours: Outcome) -> list[Miss]:
    """The tools go on with different values, so only two of UBSan's reports count.

    They are its very first, and its first for the check that the subject is meant to violate.
    """
    aimed_at = [it for it in theirs.reports if subject.check.finds(it.name)]
    # If only obcheck sees the violation, then what UBSan reports is the damage that follows.
    if not aimed_at and any(it.name in subject.check.ours for it in ours.reports):
        return []
    return [
        Miss(subject, report, theirs.output, ours.reports)
        for report in dict.fromkeys([*theirs.reports[:1], *aimed_at[:1]])
        if not any(
            it.name in counterparts(report.name) and is_at(it, report) for it in ours.reports
        )
    ]


def reason(miss: Miss) -> str | None:
    return next((why for why, applies in INTENDED.items() if applies(miss)), None)


def failure(ours: Outcome) -> str | None:
    """What is wrong with obcheck's outcome, whatever UBSan says."""
    if not ours.compiled:
        return "obcheck does not compile it"
    # After an access outside its array the program has no meaning, so a proof may be wrong.
    is_defined = all(report.name != "array-bounds" for report in ours.reports)
    if "obcheck: internal error" in ours.output and is_defined:
        return "a check that was proved to hold fails"
    if any(not report.line for report in ours.reports):
        return "a report of obcheck's has no place"
    return None
