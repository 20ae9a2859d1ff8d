"""Arithmetic types, and the ways in which an operand can hold a value of one."""

from dataclasses import dataclass

from .draft import Draft


@dataclass(frozen=True)
class Integer:
    name: str
    bits: int
    signed: bool

    @property
    def least(self) -> int:
        return -(1 << self.bits - 1) if self.signed else 0

    @property
    def most(self) -> int:
        return (1 << self.bits - self.signed) - 1

    @property
    def is_standard(self) -> bool:
        """Whether atomic and vector types can be made of it."""
        return self.bits <= 64 and "_BitInt" not in self.name

    @property
    def is_promoted(self) -> bool:
        return self.bits < 32 and "_BitInt" not in self.name

    def literal(self, value: int) -> str:
        if self.name == "int" and value > self.least:
            return f"({value})"
        if abs(value) < 1 << 63:
            return f"({self.name}){value}LL"
        high, low = divmod(value % (1 << 128), 1 << 64)
        return f"({self.name})((unsigned __int128){high:#x}u << 64 | {low:#x}u)"


WIDTHS = {"char": 8, "short": 16, "int": 32, "long": 64, "long long": 64, "__int128": 128}
# UBSan's runtime cannot print an integer of over 128 bits.
WIDTHS |= {f"_BitInt({bits})": bits for bits in (7, 32, 37, 100)}
SIGNED = [Integer("signed char" if it == "char" else it, n, True) for it, n in WIDTHS.items()]
UNSIGNED = [Integer(f"unsigned {it}", bits, False) for it, bits in WIDTHS.items()]
INTEGERS = SIGNED + UNSIGNED
INT = Integer("int", 32, True)
FLOATS = ["float", "double", "long double", "_Float16", "__float128"]

# $T is the type, and $V the value.
VARIABLES = [
    "$T v@ = $V; => v@",
    "volatile $T v@ = $V; => v@",
    "__thread $T v@ = $V; => v@",
    "typedef $T t@; t@ v@ = $V; => v@",
    "$T v@[2] = {$V, $V}; => v@[yes]",
    "$T v@ = $V, *p@ = &v@; => (*p@)",
    "struct __attribute__((packed)) { char c; $T m; } s@ = {0, $V}; => s@.m",
    "struct s@ { union { $T m; char c; }; } v@ = {{$V}}, *p@ = &v@; => p@->m",
    "c++: $T v@ = $V, &r@ = v@; => r@",
    "c++: struct s@ { static inline $T m = $V; }; => s@::m",
    "c++: struct s@ { $T m = $V; } v@; auto p@ = &s@::m; => (v@.*p@)",
    "c++: struct s@ { $T m = $V; } v@; auto &[b@] = v@; => b@",
]
STANDARD_VARIABLES = [
    "_Atomic($T) v@ = $V; => v@",
    "$T __attribute__((vector_size(16))) v@ = {$V}; => v@[0]",
    "typedef $T t@ __attribute__((ext_vector_type(2))); t@ v@ = {$V, $V}; => v@.y",
    "_Complex $T v@ = $V; => (__real__ v@)",
]
BIT_FIELD = "struct { $T m : $W; } s@ = {$V}; => s@.m"
RESULTS = [
    "$T f@(void) { return $V; } => f@()",
    "c++: struct s@ { operator $T() const { return $V; } }; => ($T)s@()",
]
CONSTANTS = [
    "$V",
    "static const $T v@ = $V; => v@",
    "c++: constexpr $T f@() { return $V; } => f@()",
    "c++: template <class T> constexpr T v@ = $V; => v@<$T>",
]


def operand(draft: Draft, type_: Integer | str, value: int | str, written: bool = False) -> str:
    """Returns an expression with this value, which is an lvalue if it is to be written."""
    forms = list(VARIABLES)
    if isinstance(type_, Integer):
        name, width = type_.name, type_.bits
        text = type_.literal(value) if isinstance(value, int) else value
        forms += [BIT_FIELD, *(STANDARD_VARIABLES if type_.is_standard else [])]
        if type_.is_standard and not written:
            forms.append("enum e@ : $T { k@ }; enum e@ v@ = (enum e@)$V; => (+v@)")
    else:
        name, width, text = type_, 0, f"({type_})({value})"
        forms += STANDARD_VARIABLES if type_ in ("float", "double") else []
    if not written and draft.chance(0.2):
        return draft.pick(CONSTANTS, T=name, V=text)
    draft.traits.add("variable")
    if draft.chance(0.1):
        local = draft.fill("local@")
        draft.variables.append(f"{name} {local} = {text};")
        return local
    return draft.pick(forms if written else forms + RESULTS, T=name, V=text, W=str(width))


def binary(draft: Draft, type_: Integer | str, left: int | str, operator: str, right: str) -> str:
    """Applies the operator, or its compound assignment."""
    assigns = draft.chance(0.4)
    return f"({operand(draft, type_, left, assigns)} {operator}{'=' * assigns} {right})"


def step(draft: Draft, variable: str, operator: str) -> str:
    return draft.random.choice([f"({operator}{variable})", f"({variable}{operator})"])


def vector(draft: Draft, type_: Integer, value: int) -> str:
    attribute = draft.random.choice(["vector_size(32)", "ext_vector_type(4)"])
    form = "typedef $T t@ __attribute__(($A)); t@ v@ = {1, $V, 1, 1}; => v@"
    return draft.fill(form, T=type_.name, A=attribute, V=type_.literal(value))
