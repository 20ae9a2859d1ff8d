"""UBSan's checks: how to violate each, and what the two tools call the violation."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from . import arithmetic, calls, memory
from .draft import STANDARDS, Draft
from .operands import SIGNED, UNSIGNED

CXX = tuple(it for it in STANDARDS if "++" in it)
BOTH_CHANGES = "implicit-signed-integer-truncation-or-sign-change"
CONVERSIONS = (
    "implicit-unsigned-integer-truncation",
    "implicit-signed-integer-truncation",
    "implicit-integer-sign-change",
    BOTH_CHANGES,
)
# UBSan takes a typedef of bool for an enumeration.
LOADS = ("invalid-bool-load", "invalid-enum-load")
OFFSETS = (
    "pointer-overflow",
    "nullptr-with-offset",
    "nullptr-with-nonzero-offset",
    "nullptr-after-nonzero-offset",
)


@dataclass(frozen=True)
class Check:
    # The name in `-fsanitize=`.
    name: str
    violate: Callable[[Draft], str]
    # The names in UBSan's summary lines, and of obcheck's checks. The default is the name above.
    findings: tuple[str, ...] = ()
    counterparts: tuple[str, ...] = ()
    # A check with more ways to be violated gets more subjects.
    weight: int = 1
    standards: tuple[str, ...] = tuple(STANDARDS)

    def finds(self, finding: str) -> bool:
        return finding in (self.findings or (self.name,))

    @property
    def ours(self) -> tuple[str, ...]:
        return (self.name, *self.counterparts)


CHECKS = [
    Check(
        "alignment", memory.alignment, ("misaligned-pointer-use", "alignment-assumption"), weight=5
    ),
    Check("array-bounds", memory.array_bounds, ("out-of-bounds-index",), weight=4),
    Check("bool", partial(memory.invalid_value, type_=memory.BOOL), LOADS, weight=2),
    Check("builtin", arithmetic.builtin, ("invalid-builtin-use",), ("assumption",)),
    Check("enum", partial(memory.invalid_value, type_=memory.ENUM), LOADS, ("enum-cast",), 2, CXX),
    Check("float-cast-overflow", arithmetic.float_cast, weight=2),
    Check("float-divide-by-zero", arithmetic.float_division),
    Check("function", calls.wrong_call, ("function-type-mismatch",), weight=2),
    Check("implicit-bitfield-conversion", arithmetic.bit_field_conversion, CONVERSIONS),
    Check(
        "implicit-integer-sign-change",
        arithmetic.sign_change,
        CONVERSIONS,
        ("implicit-conversion",),
    ),
    Check(
        "implicit-signed-integer-truncation",
        arithmetic.signed_truncation,
        CONVERSIONS,
        ("implicit-conversion",),
        2,
    ),
    Check(
        "implicit-unsigned-integer-truncation",
        arithmetic.unsigned_truncation,
        CONVERSIONS,
        ("implicit-conversion",),
    ),
    Check("integer-divide-by-zero", arithmetic.division, weight=2),
    Check("local-bounds", memory.local_bounds, ("local-out-of-bounds",), ("object-size",)),
    Check("nonnull-attribute", calls.nonnull_argument, ("invalid-null-argument",), weight=2),
    Check("null", memory.null, ("null-pointer-use",), ("placement-new-null",), 5),
    Check(
        "nullability-arg",
        partial(calls.with_null, forms=calls.ARGUMENTS, qualifier="_Nonnull"),
        ("invalid-null-argument",),
    ),
    Check(
        "nullability-assign",
        partial(calls.with_null, forms=calls.ASSIGNMENTS),
        ("null-pointer-use",),
    ),
    Check(
        "nullability-return",
        partial(calls.with_null, forms=calls.RETURNS, qualifier="_Nonnull"),
        ("invalid-null-return",),
    ),
    Check("object-size", memory.object_size, ("insufficient-object-size",), weight=2),
    Check("pointer-overflow", memory.pointer_overflow, OFFSETS, weight=2),
    Check("return", calls.missing_return, ("missing-return",), standards=CXX),
    Check(
        "returns-nonnull-attribute",
        partial(calls.with_null, forms=calls.RETURNS, attribute="returns_nonnull"),
        ("invalid-null-return",),
    ),
    Check(
        "shift-base",
        partial(arithmetic.shift_base, types=SIGNED),
        ("invalid-shift-base",),
        standards=("gnu11", "gnu23", "gnu++17"),
    ),
    Check("shift-exponent", arithmetic.shift_exponent, ("invalid-shift-exponent",), weight=2),
    Check("signed-integer-overflow", arithmetic.signed_overflow, weight=5),
    Check("unreachable", calls.unreachable, ("unreachable-call",), ("noreturn",)),
    Check("unsigned-integer-overflow", partial(arithmetic.overflow, types=UNSIGNED), weight=2),
    Check(
        "unsigned-shift-base",
        partial(arithmetic.shift_base, types=UNSIGNED),
        ("invalid-shift-base",),
    ),
    Check("vla-bound", arithmetic.vla_bound, ("non-positive-vla-index",)),
    Check("vptr", memory.vptr, ("dynamic-type-mismatch",), ("downcast", "dynamic-type"), 3, CXX),
]


def counterparts(finding: str) -> set[str]:
    return {name for check in CHECKS if check.finds(finding) for name in check.ours}
