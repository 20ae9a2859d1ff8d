"""Writes random loops. Each stays within its arrays, unless a condition sends it to `far`."""

from dataclasses import dataclass
from random import Random

SIZES = {"int8_t": 1, "uint8_t": 1, "int16_t": 2, "uint16_t": 2, "int": 4, "unsigned": 4, "long": 8}
SIZES |= {"float": 4, "double": 8}
FLOATING = ("float", "double")
ELEMENTS = [*SIZES, "int", "int", "int", "long", "float", "int16_t"]
NARROW_ELEMENTS = ["int"] * 6 + ["float", "int16_t", "uint8_t"]

PRELUDE = """#include "loops.h"
#include <stdlib.h>
#define min(x, y) ({ __auto_type x_ = (x); __auto_type y_ = (y); x_ < y_ ? x_ : y_; })
#define max(x, y) ({ __auto_type x_ = (x); __auto_type y_ = (y); x_ > y_ ? x_ : y_; })
"""


@dataclass(frozen=True)
class Index:
    """It lies below n * spread + slack."""

    text: str
    spread: int = 1
    slack: int = 0


@dataclass(frozen=True)
class Head:
    """It makes `i` take values in 0..n-1. `row` may take any, and `j` suits the own indices."""

    text: str
    indices: tuple[Index, ...] = ()


INDICES = [
    *[Index("i")] * 8,
    Index("i + 1", 1, 1),
    Index("n - 1 - i"),
    Index("2 * i", 2),
    Index("2 * i + 1", 2),
    Index("3 * i + 2", 3),
    Index("i + (m & 7)", 1, 7),
    Index("2", 0, 3),
    Index("i + (row & 7)", 1, 7),
    Index("(uint8_t)(i + 200)", 0, 256),
    Index("(int8_t)i + 128", 0, 256),
]

EACH = "for (int i = 0; i < n; i++)"
ONE_COUNTER = [
    *[Head(EACH)] * 5,
    Head("for (int i = 0; i <= n - 1; ++i)"),
    Head("for (int i = n - 1; i >= 0; i--)"),
    Head("for (int i = 1; i < n; i += 2)"),
    Head("for (long i = 0; i != n; i++)"),
    Head("for (unsigned u = 0, e = n; u < e; u++) for (int i = u, once = 1; once; once = 0)"),
    Head("for (int i = n; i-- > 0;)"),
    Head("for (int i = 0; i < s->count; i++)"),
    Head("for (int i = 0; i < n; i += 1 + (k & 3))"),
    Head("for (int i = 0; i < n; i++, walker++)"),
    Head("for (int16_t i = 0; i < n; i++)"),
    Head("for (uint16_t i = n - 1; i != 65535; i--)"),
    Head("for (uint8_t i = 0; i < (n & 255); i++)"),
]
NESTS = [
    Head(f"for (int row = 0; row < 3; row++) {EACH}"),
    Head(f"for (int row = 0; row < (m & 3); row++) {EACH}"),
    Head(f"for (int row = 0; row < (m & 3); row++) if (k > 0) {EACH}"),
    Head(f"{EACH} for (int row = 0; row < 3; row++)"),
    Head("for (int row = 0; row < n % 7; row++) for (int i = row; i < n; i++)"),
    Head(
        "for (int row = 0, w = n / 4; row < n % 5; row++)"
        " for (int x = 0, i = row * w; x < w; x++, i++)"
    ),
]


def several_counters(rng: Random) -> Head:
    """`j` starts from a value that the compiler cannot see, and gains on `i` or meets it."""
    ty = rng.choice(["int", "long", "long"])
    return rng.choice(
        [
            Head(
                f"for ({ty} i = 0, j = one; i < n; i++, j += 2)",
                (Index("j - i", 1, 1), Index("j - i", 1, 1), Index("j", 2, 1)),
            ),
            Head(
                f"for ({ty} i = 0, j = one; i < n; i++, j += 3)",
                (Index("j - 2 * i", 1, 1), Index("j - i", 2, 1)),
            ),
            Head(
                f"for ({ty} i = n - 1, j = 2 * i - one + 1; i >= 0; i--, j -= 2)",
                (Index("j - i", 1, 1), Index("j - i + 1", 1, 2)),
            ),
            Head(f"for ({ty} i = 0, j = n - one; i < j; i++, j--)", (Index("j"), Index("j - i"))),
        ]
    )


def wrapping_counter(rng: Random) -> Head:
    """The exit test sees only the low bits of `row`, or `row` itself wraps."""
    outer = rng.choice(
        [
            "for (int row = k; (int8_t)row < 100; row++)",
            "for (int row = k; (int8_t)row > -100; row--)",
            "for (int row = k; (uint8_t)row != 3; row++)",
            "for (int row = k & 255; (uint8_t)(row + 9) > 5; row += 2)",
            "for (uint8_t row = k; row != (uint8_t)m; row++)",
            "for (int8_t row = k; row != (int8_t)(k ^ 64); row += 4)",
            "for (long row = k; (int16_t)(row * 512) < 30000; row++)",
        ]
    )
    inner = "for (int i = 0, w = min(n, 40); i < w; i++)"
    return Head(rng.choice([f"{outer} {inner}"] * 3 + [f"{inner} {outer}"]))


class Loop:
    def __init__(self, rng: Random, name: str) -> None:
        self.rng, self.name = rng, name
        # A plain loop walks narrow data in order, so that it is likely to become vector code.
        self.is_plain = rng.random() < 0.4
        elements = NARROW_ELEMENTS if self.is_plain else ELEMENTS
        self.types = {array: rng.choice(elements) for array in ("out", "a", "b")}
        self.may_overlap = rng.random() < 0.4
        if self.may_overlap:
            self.types["a"] = self.types["out"]
        self.spread, self.slack = 1, 0
        heads = [rng.choice(ONE_COUNTER), rng.choice(NESTS), several_counters(rng)]
        weights = [10, 3, 1, 0] if self.is_plain else [10, 3, 4, 3]
        self.head = rng.choices([*heads, wrapping_counter(rng)], weights)[0]
        self.reads_data = rng.random() < (0.5 if "row" in self.head.text else 0.9)
        self.uses_table = rng.random() < 0.3
        self.total = "int" if self.is_plain else rng.choice(["int", "int", "long", "int16_t"])
        self.least = "int" if self.is_plain else "long"
        self.body = [self.statement() for _ in range(rng.choice([1, 1, 1, 2, 3]))]

    def element(self, array: str) -> str:
        own = self.head.indices
        common = INDICES[: -2 if self.is_plain else None]
        index = self.rng.choice(own if own and self.rng.random() < 0.5 else common)
        self.spread, self.slack = max(self.spread, index.spread), max(self.slack, index.slack)
        if self.uses_table and self.rng.random() < 0.5 and array == "b":
            array = f"(({self.types['b']} *)*table)"
        return f"{array}[{index.text}]"

    def datum(self) -> str:
        array = self.rng.choice(["a", "a", "a", "b", "b", "out"])
        text = "*walker" if array == "a" and "walker" in self.head.text else self.element(array)
        if self.types[array] in FLOATING:
            target = self.rng.choice(["int", "int", "int", "int16_t", "uint8_t", "long"])
            return f"({target})({text}{self.rng.choice(['', ' * 1.5f'])})"
        return text

    def leaf(self) -> str:
        if self.reads_data and self.rng.random() < 0.6:
            return self.datum()
        constant = str(self.rng.choice([1, 2, 3, 7, -5, 255, 40000, 1 << 20]))
        row = ["row"] * (4 if "row" in self.head.text else 1)
        return self.rng.choice(["i", "k", "m", "s->gain", "*factor", constant, *row])

    def value(self, depth: int) -> str:
        if depth == 0:
            return self.leaf()
        x, y = (self.value(self.rng.randrange(depth)) for _ in range(2))
        forms = [f"({x} + {y})", f"({x} - {y})", f"({x} * {y})"] * 5
        forms += [f"({x} >> 3)", f"({x} << 2)", f"({x} >> k)", f"({x} << ({y} & 15))"]
        forms += [f"({x} >> {y})", f"({x} << {y})", f"({x} / 3)", f"({x} / m)", f"({x} % {y})"]
        forms += [f"({x} & 1023)", f"({x} ^ {y})", f"(~{x})", f"(-({x}))", f"abs((int){x})"]
        forms += [f"(long){x}", f"(int16_t){x}", f"(int)((unsigned){x} * 77u)"]
        forms += [f"(int)({x} * 1e6f)", f"min({x}, {y})", f"max({x}, {y})"]
        return self.rng.choice([*forms, f"({self.condition()} ? {x} : {y})"])

    def condition(self) -> str:
        comparison = self.rng.choice(["<", ">", "!=", ">="])
        return f"{self.leaf()} {comparison} {self.rng.choice(['0', 'k', '100'])}"

    def guarded_load(self) -> str:
        """Much data never takes the way to `far`, but a wrong or a stale value would."""
        rng, datum = self.rng, self.datum()
        steering = rng.choice([datum, datum, self.value(1), f"{datum} * 4", f"{datum} + k"])
        return rng.choice(
            [
                f"if ({steering} < 0) total ^= far[i];",
                f"if ({steering} < 0) total += far[i];",
                f"{self.element('out')} = {datum} ? {datum} + 1 : far[i] + 1;",
            ]
        )

    def statement(self) -> str:
        rng, value = self.rng, self.value(self.rng.choice([1, 1, 2, 2, 3]))
        store = f"{self.element('out')} {rng.choice(['=', '=', '=', '+=', '-=', '*=', '^='])}"
        if self.types["out"] in FLOATING:
            # LLVM turns a product with -1 into a negation, which changes the sign of a NaN.
            store = store.replace("^=", "=").replace("*=", "=")
        simple = [f"{store} {value};"] * 7 + [f"total += {value};"] * 4
        simple += [f"total -= {self.leaf()};", "counter++;", "counter += m;"]
        simple += [f"least = min(least, {value});", f"out[i] = total += {self.leaf()};"]
        simple += [f"total = total * 3 + {value};"]
        simple += [f"least = max(least, {value});", f"counter ^= {value};"]
        simple += [f"counter += {value};", f"total += {self.leaf()}, total -= {self.leaf()};"]
        simple += [f"{store} older + {value}, older = last, last = {self.leaf()};"] * 2
        # The array is stored to before a check, but lives only within the iteration.
        simple += [f"{{ long two[] = {{{self.leaf()}, {value}}}; {store} two[i & 1] + k; }}"]
        # A check comes before a load in the same iteration.
        simple += [f"{store} ({self.datum()} * k) ^ ({self.leaf()} + i);"] * 3
        chosen = rng.choice(simple)
        return rng.choice(
            [
                *[chosen] * (30 if self.is_plain else 10),
                *[self.guarded_load()] * 2,
                f"if ({self.condition()}) {chosen}",
                f"if ({self.condition()}) {chosen} else {rng.choice(simple)}",
                f"{chosen} if ({self.leaf()} == 9) goto done;",
            ]
        )

    def definition(self) -> str:
        restrict = "" if self.may_overlap or self.rng.random() < 0.5 else "restrict "
        b_restrict = "" if self.uses_table else restrict
        out, a, b = self.types.values()
        return "\n".join(
            [
                f"static int64_t {self.name}({out} *out, {a} *{restrict}a, {b} *{b_restrict}b,",
                f"    {'int' if a in FLOATING else a} *restrict far,"
                " int n, int k, int m, struct settings *s,",
                "    void *const *table, const int16_t *factor) {",
                f"  {self.total} total = m; int counter = k, row = 0; {self.least} least = k;",
                f"  {a} *walker = a; int one = s->count == n, last = m, older = k;",
                f"  {self.head.text} {{",
                *(f"    {statement}" for statement in self.body),
                "  }",
                "done:",
                "  return total ^ (uint64_t)counter << 20 ^ (uint64_t)least << 7 ^ older;",
                "}",
            ]
        )

    def row(self) -> str:
        types = ", ".join(f"{{{SIZES[ty]}, {int(ty in FLOATING)}}}" for ty in self.types.values())
        shape = f"{self.spread}, {self.slack}, {int(self.may_overlap)}"
        return f"{{(void *){self.name}, {{{types}}}, {shape}}},"


def write(rng: Random, count: int) -> tuple[str, list[str], str]:
    """The start of a file, the definition of each loop, and the end."""
    loops = [Loop(rng, f"loop{index}") for index in range(count)]
    table = ["const struct loop loops[] = {", *(loop.row() for loop in loops), "{0}};"]
    return PRELUDE, [loop.definition() for loop in loops], "\n".join(table)
