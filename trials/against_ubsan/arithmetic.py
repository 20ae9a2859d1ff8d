"""Faulty arithmetic and conversions. Each function returns an integer expression or a statement."""

from collections.abc import Callable

from .draft import Draft
from .operands import (
    FLOATS,
    INT,
    INTEGERS,
    SIGNED,
    UNSIGNED,
    Integer,
    binary,
    operand,
    step,
    vector,
)

# Each converts $E implicitly to $T.
CONVERSIONS = [
    "$T v@; => (v@ = $E)",
    "volatile $T v@; => (v@ = $E)",
    "$T v@ = $E; kept = (long long)v@;",
    "$T v@[2] = {0, $E}; kept = (long long)v@[1];",
    "struct { $T a, b; } v@ = {.b = $E}; kept = (long long)v@.b;",
    "struct s@ { $T m; }; => ((struct s@){$E}.m)",
    "int f@($T x) { return x != 0; } => f@($E)",
    "int f@($T x) { return x != 0; } int (*p@)($T) = f@; => p@($E)",
    "$T f@(void) { return $E; } => f@()",
    "c++: int f@(const $T &x) { return x != 0; } => f@($E)",
    "c++: int f@($T x = $E) { return x != 0; } => f@()",
    "c++: struct s@ { $T m = $E; }; => s@().m",
    "c++: struct s@ { $T m; s@() : m($E) {} }; => s@().m",
    "c++: typedef $T t@; => *new t@($E)",
    "c++: [&]() -> $T { return $E; }()",
    "c++: template <class T> T f@() { return $E; } => f@<$T>()",
    "c++: for ($T x : {$E}) kept = (long long)x;",
    "c++20: struct s@ { $T a, b; }; => s@(0, $E).b",
]
ATOMIC_CONVERSIONS = ["_Atomic($T) v@; => (v@ = $E)", "$T v@; => __sync_lock_test_and_set(&v@, $E)"]
CASTS = ["($T)$E", "c++: static_cast<$T>($E)", "c++: typedef $T t@; => t@($E)"]
BIT_FIELD_STORES = [
    "struct { $T m : $W; } s@; => (s@.m = $E)",
    "struct { $T m : $W; } s@; => (s@.m += $E)",
    "struct { $T m : $W; } s@; => (s@.m |= $E)",
    "struct { volatile $T m : $W; } s@, *p@ = &s@; => (p@->m = $E)",
    "struct { union { $T m : $W; }; } s@; => (s@.m = $E)",
    "struct { $T m : $W; } s@ = {$E}; kept = (long long)s@.m;",
    "c++: struct s@ { $T m : $W; s@() : m($E) {} }; => s@().m",
    "c++20: struct s@ { $T m : $W = $E; }; => s@().m",
]


def converted(draft: Draft, type_: Integer, value: int) -> str:
    """The subject's first operand. Its conversion is an idiom if it turns out to be a constant."""
    text = operand(draft, type_, value)
    if "variable" not in draft.traits:
        draft.traits.add("converted constant")
    return text


def overflow(draft: Draft, types: list[Integer]) -> str:
    type_ = draft.random.choice([it for it in types if not it.is_promoted])
    operator = draft.random.choice(["+", "-", "*", "++", "--", "negate"])
    if operator == "negate":
        return f"(-{operand(draft, type_, type_.least or 1)})"
    start = type_.least if "-" in operator else type_.most
    if operator in ("++", "--"):
        return step(draft, operand(draft, type_, start, written=True), operator)
    return binary(draft, type_, start, operator, operand(draft, type_, 2))


def signed_overflow(draft: Draft) -> str:
    if draft.chance(0.7):
        return overflow(draft, SIGNED)
    type_ = draft.random.choice([it for it in SIGNED if not it.is_promoted])
    absolute = {"int": "abs", "long": "labs", "long long": "llabs"}.get(type_.name)
    if absolute and draft.chance(0.4):
        return f"__builtin_{absolute}({operand(draft, type_, type_.least)})"
    if draft.chance(0.3):
        narrow = draft.random.choice([it for it in INTEGERS if it.is_promoted])
        return binary(draft, narrow, narrow.most, "*", operand(draft, INT, INT.most))
    return binary(draft, type_, type_.least, draft.random.choice("/%"), operand(draft, type_, -1))


def in_a_lane(draft: Draft, operator: str, right: int) -> str:
    type_ = draft.random.choice([it for it in INTEGERS if it.is_standard])
    left = vector(draft, type_, 1)
    other = f"(__typeof__({left})){vector(draft, type_, right)}"
    if draft.chance(0.5):
        other = operand(draft, type_, right)
    return f"({left} {operator}{draft.random.choice(['', '='])} {other})[1]"


def with_any_left_operand(draft: Draft, operator: str, right: int) -> str:
    if draft.chance(0.15):
        return in_a_lane(draft, operator, right)
    other = operand(draft, draft.random.choice([it for it in INTEGERS if it.most >= right]), right)
    if draft.chance(0.15):
        forms = ["bool v@ = 1; => v@", "c: enum { k@ = 1 } v@ = k@; => v@"]
        return f"({draft.pick(forms)} {operator}= {other})"
    return binary(draft, draft.random.choice(INTEGERS), 1, operator, other)


def division(draft: Draft) -> str:
    return with_any_left_operand(draft, draft.random.choice("/%"), 0)


def shift_exponent(draft: Draft) -> str:
    count = draft.random.choice([-1, 128, (1 << 32) + 1, (1 << 64) + 1])
    return with_any_left_operand(draft, draft.random.choice(["<<", ">>"]), count)


def shift_base(draft: Draft, types: list[Integer]) -> str:
    type_ = draft.random.choice(types)
    count = operand(draft, draft.random.choice(INTEGERS), 30 if type_.is_promoted else 2)
    return binary(draft, type_, draft.random.choice([type_.most, type_.least or 64]), "<<", count)


def float_division(draft: Draft) -> str:
    type_ = draft.random.choice(FLOATS)
    zero = operand(draft, INT if draft.chance(0.3) else type_, 0)
    left = INT if draft.chance(0.25) else type_
    return f"({binary(draft, left, draft.random.choice([0, 1]), '/', zero)} > 0)"


def convert(draft: Draft, source: str, target: Integer, casts: list[str]) -> str:
    forms = CONVERSIONS + casts + (ATOMIC_CONVERSIONS if target.is_standard else [])
    return draft.pick(forms, E=source, T=target.name)


def float_cast(draft: Draft) -> str:
    source, target = draft.random.choice(FLOATS), draft.random.choice(INTEGERS)
    values = ["__builtin_inf()", '__builtin_nan("")', f"{target.most + 1}.0", "-1e60"]
    value = draft.random.choice(values if target.signed else [*values, "-1.0"])
    if draft.chance(0.1):
        value = draft.fill("_Complex double v@ = $V; => v@", V=value)
        return f"({target.name}){value}"
    value = operand(draft, source, value)
    if draft.chance(0.25):
        return f"({operand(draft, target, 1, written=True)} *= {value})"
    if draft.chance(0.1):
        return draft.fill("enum e@ { k@ = 1 }; => (int)(enum e@)$E", E=value)
    return convert(draft, value, target, CASTS * 2)


def value_change(draft: Draft, wanted: Callable[[Integer, Integer], bool]) -> str:
    pairs = [(source, target) for source in INTEGERS for target in INTEGERS]
    source, target = draft.random.choice([pair for pair in pairs if wanted(*pair)])
    outside = [it for it in (source.least, source.most) if not target.least <= it <= target.most]
    value = converted(draft, source, draft.random.choice(outside))
    if draft.chance(0.25):
        operator = draft.random.choice("+|^")
        # Only the constant's own conversion is an idiom, and not that of the result.
        if source.bits > target.bits:
            draft.traits.discard("converted constant")
        return f"({operand(draft, target, 0, written=True)} {operator}= {value})"
    return convert(draft, value, target, [])


def unsigned_truncation(draft: Draft) -> str:
    return value_change(draft, lambda a, b: a.bits > b.bits and not (a.signed or b.signed))


def signed_truncation(draft: Draft) -> str:
    if draft.chance(0.25):
        type_ = draft.random.choice([it for it in INTEGERS if it.is_promoted])
        operator, start = draft.random.choice([("++", type_.most), ("--", type_.least)])
        return step(draft, operand(draft, type_, start, written=True), operator)
    return value_change(draft, lambda a, b: a.bits > b.bits and (a.signed or b.signed))


def sign_change(draft: Draft) -> str:
    if draft.chance(0.25):
        negative, other = converted(draft, INT, -1), operand(draft, "unsigned", 1)
        forms = ["($A < $B)", "($B & $A)", "($A / $B)", "(yes ? $A : $B)", "($A ?: $B)"]
        return draft.pick(forms, A=negative, B=other)
    return value_change(
        draft,
        lambda a, b: a.signed != b.signed and (a.bits <= b.bits if a.signed else a.bits == b.bits),
    )


def bit_field_conversion(draft: Draft) -> str:
    type_ = draft.random.choice(INTEGERS)
    if draft.chance(0.25):
        draft.traits.add("variable")
        most = "3" if type_.signed else "7"
        return step(
            draft, draft.fill("struct { $T m : 3; } s@ = {$V}; => s@.m", T=type_.name, V=most), "++"
        )
    source = draft.random.choice(INTEGERS)
    value = converted(draft, source, draft.random.choice([40, source.least or source.most]))
    return draft.pick(BIT_FIELD_STORES, E=value, T=type_.name, W="3")


def builtin(draft: Draft) -> str:
    if draft.chance(0.25):
        forms = ["(__builtin_assume($E), 1)", "c++: [[assume($E)]];"]
        return draft.pick(forms, E=f"{operand(draft, INT, 0)} > 0")
    suffix = draft.random.choice(["", "l", "ll", "s", "g"])
    zero = operand(draft, draft.random.choice(UNSIGNED), 0)
    return f"__builtin_{draft.random.choice(['clz', 'ctz'])}{suffix}({zero})"


def vla_bound(draft: Draft) -> str:
    type_ = draft.random.choice(INTEGERS)
    forms = [
        "char a@[$E]; kept = (long long)sizeof a@;",
        "char a@[2][$E]; kept = (long long)sizeof a@;",
        "char a@[yes][$E]; kept = (long long)sizeof a@;",
        "typedef char t@[$E]; kept = (long long)sizeof(t@);",
        "char (*p@)[$E] = 0; kept = !p@;",
        "kept = (long long)sizeof(char[$E]);",
        "kept = !(char (*)[$E])arena;",
        "__typeof__(char[$E]) a@; kept = (long long)sizeof a@;",
        "c: int f@(int n, char a[n]) { return !a; } => f@((int)$E, arena)",
        "c: int f@(int n, char a[][n]) { return !a; } => f@((int)$E, 0)",
        "c: int f@(int n, char (*a)[n]) { return !a; } => f@((int)$E, 0)",
    ]
    value = draft.random.choice([0, -1]) if type_.signed else 0
    return draft.pick(forms, E=operand(draft, type_, value, written=True))
