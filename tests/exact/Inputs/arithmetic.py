"""Compares every core check and replacement value with exact arithmetic.

Usage: arithmetic.py SEED SCRATCH_PREFIX COMPILER_COMMAND...

The program that it writes applies each operation to a table of operands, and prints the result's
bits and the faults that the handler saw. Python's integers and fractions say what those must be.
"""

import itertools
import random
import subprocess
import sys
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

OVERFLOW = "signed-integer-overflow/expr.expr.eval"
QUOTIENT = "signed-integer-overflow/expr.mul.representable.type.result"
BY_ZERO = "integer-divide-by-zero/expr.mul.div.by.zero"
EXPONENT = "shift-exponent/expr.shift.neg.and.width"
BASE = "shift-base/"
FLOAT_CAST = "float-cast-overflow/conv.fpint.float.not.represented"
ENUM_CAST = "enum-cast/expr.static.cast.enum.outside.range"

PRELUDE = r"""
#include <obcheck.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
typedef unsigned _BitInt(256) Bits;
void obcheck_handle_violation(const obcheck_violation *v) {
  printf("%s/%s ", obcheck_violation_check(v), obcheck_violation_identifier(v));
}
static void run(Bits (*operation)(Bits, Bits)) {
  unsigned long count, words[8];
  if (fread(&count, sizeof count, 1, stdin) != 1) abort();
  while (count--) {
    Bits operands[2];
    if (fread(operands, sizeof operands, 1, stdin) != 1) abort();
    Bits result = operation(operands[0], operands[1]);
    memcpy(words, &result, sizeof result);
    printf("%016lx%016lx%016lx%016lx\n", words[3], words[2], words[1], words[0]);
  }
}
"""


@dataclass(frozen=True)
class Integer:
    bits: int
    signed: bool
    name: str

    @property
    def least(self):
        return -(1 << self.bits - 1) if self.signed else 0

    @property
    def greatest(self):
        return (1 << self.bits - self.signed) - 1

    def holds(self, value):
        return self.least <= value <= self.greatest

    def wrap(self, value):
        return (value - self.least) % (1 << self.bits) + self.least

    def samples(self, rng):
        """Every value of a small type; the edges and a few others of a wide one."""
        if self.bits <= 6:
            return range(self.least, self.greatest + 1)
        root = int(self.greatest**0.5)
        edges = [0, self.least, self.greatest, self.greatest // 2, root, -root, self.bits]
        near = {edge + step for edge in edges for step in (-1, 0, 1)}
        others = {
            rng.getrandbits(rng.randint(1, self.bits)) * rng.choice((1, -1)) for _ in range(4)
        }
        return sorted(value for value in near | others if self.holds(value))


def bit_precise(bits, signed):
    return Integer(bits, signed, f"{'' if signed else 'unsigned '}_BitInt({bits})")


INT, LONG = Integer(32, True, "int"), Integer(64, True, "long")
STANDARD = [INT, LONG, Integer(128, True, "__int128"), Integer(32, False, "unsigned")]
STANDARD += [Integer(64, False, "unsigned long"), Integer(128, False, "unsigned __int128")]
NARROW = [
    Integer(8, True, "signed char"),
    Integer(8, False, "unsigned char"),
    Integer(16, True, "short"),
]
PRECISE = [bit_precise(bits, True) for bits in (2, 3, 4, 6, 8, 33, 65, 200)]
PRECISE += [bit_precise(bits, False) for bits in (1, 5, 200)]


@dataclass(frozen=True)
class Floating:
    name: str
    exponent_bits: int
    fraction_bits: int
    stores_leading_one: bool = False

    def encode(self, negative, exponent, fraction):
        leading = self.stores_leading_one
        body = (exponent << leading | (leading and exponent != 0)) << self.fraction_bits | fraction
        return negative << self.exponent_bits + self.fraction_bits + leading | body

    def decode(self, negative, exponent, fraction):
        """The exact value. NaN is None, and infinity is larger than any integer type."""
        sign, top = (-1 if negative else 1), (1 << self.exponent_bits) - 1
        if exponent == top:
            return None if fraction else sign << 999
        significand = Fraction(fraction, 1 << self.fraction_bits) + (exponent != 0)
        return sign * significand * Fraction(2) ** (max(exponent, 1) - top // 2)

    def samples(self, target, rng):
        top, ones = (1 << self.exponent_bits) - 1, (1 << self.fraction_bits) - 1
        powers = (-1, 0, target.bits - 2, target.bits - 1, target.bits, rng.randrange(target.bits))
        exponents = {0, top - 1, top} | {min(top // 2 + power, top) for power in powers}
        # The fractions that make MIN - 1 and MAX, where the type has them, and their neighbours.
        unit = 1 << max(self.fraction_bits - target.bits + 1, 0)
        middles = (1, unit, ones - 1, ones + 1 - unit, ones + 1 - 2 * unit, rng.randrange(ones))
        fractions = {middle + step & ones for middle in middles for step in (-1, 0, 1)}
        if self.fraction_bits <= 10 and target.bits <= 8:
            fractions = range(ones + 1)
        return itertools.product((0, 1), sorted(exponents), sorted(fractions))


FLOATING = [Floating("_Float16", 5, 10), Floating("__bf16", 8, 7), Floating("float", 8, 23)]
FLOATING += [
    Floating("double", 11, 52),
    Floating("long double", 15, 63, True),
    Floating("__float128", 15, 112),
]


def wrapping(ty, exact):
    return ty.wrap(exact), OVERFLOW if ty.signed and not ty.holds(exact) else None


def divide(ty, operator, a, b):
    if b == 0:
        return (0 if operator == "/" else a), BY_ZERO
    quotient = int(Fraction(a, b))
    result = ty.wrap(quotient) if operator == "/" else a - quotient * b
    return result, None if ty.holds(quotient) else QUOTIENT


def binary(ty, operator, a, b):
    if operator in "/%":
        return divide(ty, operator, a, b)
    return wrapping(ty, {"+": a + b, "-": a - b, "*": a * b}[operator])


def shift(ty, operator, a, count, standard):
    exact = a << count % ty.bits if operator == "<<" else a >> count % ty.bits
    if not 0 <= count < ty.bits:
        return ty.wrap(exact), EXPONENT
    limit = ty.greatest * 2 + 1 if standard == "c++17" else ty.greatest
    is_limited = operator == "<<" and ty.signed and standard != "c++20"
    return ty.wrap(exact), BASE if is_limited and not 0 <= exact <= limit else None


def saturate(ty, value):
    if value is None:
        return 0, FLOAT_CAST
    whole = int(value)
    return min(max(whole, ty.least), ty.greatest), None if ty.holds(whole) else FLOAT_CAST


def constant(ty, value):
    words = [f"(Bits){value >> 64 * i & 2**64 - 1}ul << {64 * i}" for i in range(4)]
    return f"({ty.name})({' | '.join(words)})"


def integer_cases(rng, standard):
    """Yields a function body, and its rows of two operands, the result and the fault."""
    for ty in STANDARD + PRECISE:
        values, a, b = ty.samples(rng), f"({ty.name})a", f"({ty.name})b"
        for operator in "+-*/%":
            rows = [(x, y, *binary(ty, operator, x, y)) for x in values for y in values]
            yield f"return {a} {operator} {b};", rows
            yield f"{ty.name} x = a; return x {operator}= {b};", rows
            y = rng.choice(values)
            yield f"return {a} {operator} {constant(ty, y)};", [row for row in rows if row[1] == y]
        yield f"return -{a};", [(x, 0, *wrapping(ty, -x)) for x in values]
        for text, step in (("++x", 1), ("x++", 1), ("--x", -1), ("x--", -1)):
            yield (
                f"{ty.name} x = a; {text}; return x;",
                [(x, 0, *wrapping(ty, x + step)) for x in values],
            )
        for operator, count in itertools.product(
            ("<<", ">>"), (INT, rng.choice(STANDARD + PRECISE))
        ):
            counts = {*count.samples(rng), *range(ty.bits - 2, ty.bits + 2)}
            rows = [
                (x, n, *shift(ty, operator, x, n, standard))
                for x in values
                for n in counts
                if count.holds(n)
            ]
            yield f"return {a} {operator} ({count.name})b;", rows
            n = rng.choice(rows)[1]
            yield (
                f"return {a} {operator} {constant(count, n)};",
                [row for row in rows if row[1] == n],
            )
    for name, ty in (("abs", INT), ("labs", LONG), ("llabs", LONG)):
        yield (
            f"return {name}(({ty.name})a);",
            [(x, 0, *wrapping(ty, abs(x))) for x in ty.samples(rng)],
        )


def floating_cases(rng):
    for source, target in itertools.product(
        FLOATING, NARROW + STANDARD + [PRECISE[1], *PRECISE[5:]]
    ):
        rows = [
            (source.encode(*fields), 0, *saturate(target, source.decode(*fields)))
            for fields in source.samples(target, rng)
        ]
        yield f"{source.name} x; memcpy(&x, &a, sizeof x); return ({target.name})x;", rows


def enum_cases(rng):
    for bits, signed in [*itertools.product((1, 2, 5, 8, 31, 32, 40), (False, True)), (63, True)]:
        values = Integer(bits, signed, "")
        declaration = f"enum E {{ A = {values.least}, B = {values.greatest} }};"
        for source in NARROW + STANDARD:
            samples = {
                *source.samples(rng),
                *values.samples(rng),
                values.least - 1,
                values.greatest + 1,
            }
            rows = [
                (x, 0, values.wrap(x), None if values.holds(x) else ENUM_CAST)
                for x in samples
                if source.holds(x)
            ]
            yield f"{declaration} return (long)(E)({source.name})a;", rows


def main():
    seed, scratch, *compiler = sys.argv[1:]
    rng = random.Random(int(seed))
    standard = next(flag for flag in compiler if flag.startswith("-std=")).removeprefix("-std=")
    reports = not any(flag.endswith("=ignore") for flag in compiler)
    is_cxx = "++" in standard
    cases = [*integer_cases(rng, standard), *(enum_cases(rng) if is_cxx else floating_cases(rng))]

    source = Path(scratch + (".cpp" if is_cxx else ".c"))
    functions = [
        f"static Bits f{n}(Bits a, Bits b) {{ {body} }}" for n, (body, _) in enumerate(cases)
    ]
    calls = [f"run(f{n});" for n in range(len(cases))]
    source.write_text("\n".join([PRELUDE, *functions, "int main(void) {", *calls, "}\n"]))
    subprocess.run([compiler[0], "-w", source, *compiler[1:], "-o", scratch], check=True)

    def bits(value):
        return value % (1 << 256)

    operands = b"".join(
        len(rows).to_bytes(8, "little")
        + b"".join(bits(x).to_bytes(32, "little") for row in rows for x in row[:2])
        for _, rows in cases
    )
    lines = (
        subprocess.run([scratch], input=operands, stdout=subprocess.PIPE, check=True)
        .stdout.decode()
        .splitlines()
    )
    rows = [(body, row) for body, rows in cases for row in rows]
    for (body, (a, b, result, fault)), line in zip(rows, lines, strict=True):
        expected = f"{fault + ' ' if fault and reports else ''}{bits(result):064x}"
        if line != expected:
            sys.exit(f"{body}\na = {a:#x}, b = {b:#x}\nexpected {expected}\nbut got  {line}")
    print(f"{len(rows)} results agree")


if __name__ == "__main__":
    main()
