"""Compares random loops, optimised, with their unoptimised checked form.

Usage: random_loops.py FIRST_SEED SEEDS SCRATCH_PREFIX COMPILER_COMMAND...

The command carries the optimisation level and the policy. driver.c says what is compared.
"""

import random
import subprocess
import sys
from collections import Counter
from pathlib import Path

HERE = Path(__file__).resolve().parent
LOOPS_PER_SEED = 60
SIZES = {"int8_t": 1, "uint8_t": 1, "int16_t": 2, "uint16_t": 2, "int": 4, "unsigned": 4, "long": 8}
SIZES |= {"float": 4, "double": 8}
FLOATING = ("float", "double")
ELEMENTS = [*SIZES, "int", "int", "int", "int16_t"]

# Each makes `i` take values in 0..n-1.
HEADS = [
    *["for (int i = 0; i < n; i++)"] * 4,
    "for (int i = 0; i <= n - 1; ++i)",
    "for (int i = n - 1; i >= 0; i--)",
    "for (int i = 1; i < n; i += 2)",
    "for (long i = 0; i != n; i++)",
    "for (unsigned u = 0, e = n; u < e; u++) for (int i = u, once = 1; once; once = 0)",
    "for (int i = n; i-- > 0;)",
    "for (int i = 0; i < s->count; i++)",
    "for (int i = 0; i < n; i++, walker++)",
    "for (int row = 0; row < 3; row++) for (int i = 0; i < n; i++)",
    "for (int row = 0, w = n / 4; row < n % 5; row++)"
    " for (int x = 0, i = row * w; x < w; x++, i++)",
    "for (int i = 0; i < n; i++) for (int row = 0; row < 3; row++)",
    "for (int row = 0; row < n % 7; row++) for (int i = row; i < n; i++)",
]
# An index, and the spread and slack of the array that it needs.
INDICES = [
    *[("i", 1, 0)] * 6,
    ("i + 1", 1, 1),
    ("n - 1 - i", 1, 0),
    ("2 * i", 2, 0),
    ("2 * i + 1", 2, 0),
]
INDICES += [("3 * i + 2", 3, 0), ("i + (m & 7)", 1, 7), ("2", 0, 3), ("i + row", 1, 7)]


class Loop:
    def __init__(self, rng, name):
        self.rng, self.name = rng, name
        self.types = {array: rng.choice(ELEMENTS) for array in ("out", "a", "b")}
        self.may_overlap = rng.random() < 0.4
        if self.may_overlap:
            self.types["a"] = self.types["out"]
        self.spread, self.slack = 1, 0
        self.head = rng.choice(HEADS)
        self.reads_data = rng.random() < 0.8
        self.total = rng.choice(["int", "int", "long", "int16_t"])
        self.body = [self.statement() for _ in range(rng.choice([1, 1, 1, 2, 3]))]

    def element(self, array):
        index, spread, slack = self.rng.choice(INDICES)
        self.spread, self.slack = max(self.spread, spread), max(self.slack, slack)
        return f"{array}[{index}]"

    def datum(self):
        array = self.rng.choice(["a", "a", "b", "b", "out"])
        text = "*walker" if array == "a" and "walker" in self.head else self.element(array)
        if self.types[array] in FLOATING:
            return (
                f"({self.rng.choice(['int', 'int', 'int16_t', 'uint8_t', 'long'])})({text} * 1.5f)"
            )
        return text

    def value(self, depth):
        rng = self.rng
        if depth == 0:
            others = [
                "i",
                "k",
                "m",
                "row",
                "s->gain",
                str(rng.choice([1, 2, 3, 7, -5, 255, 40000, 1 << 20])),
            ]
            return self.datum() if self.reads_data and rng.random() < 0.6 else rng.choice(others)
        x, y = (self.value(rng.randrange(depth)) for _ in range(2))
        forms = [f"({x} + {y})", f"({x} - {y})", f"({x} * {y})"] * 5
        forms += [
            f"(-({x}))",
            f"abs((int){x})",
            f"({x} >> 3)",
            f"({x} << 2)",
            f"({x} >> k)",
            f"({x} << ({y} & 15))",
        ]
        forms += [
            f"({x} >> {y})",
            f"({x} / 3)",
            f"({x} / m)",
            f"({x} % {y})",
            f"({x} & 1023)",
            f"({x} ^ {y})",
        ]
        forms += [
            f"(long){x}",
            f"(int16_t){x}",
            f"(int)((unsigned){x} * 77u)",
            f"min({x}, {y})",
            f"max({x}, {y})",
        ]
        return rng.choice([*forms, f"({self.condition()} ? {x} : {y})", f"(~{x})"])

    def condition(self):
        left, comparison = self.value(0), self.rng.choice(["<", ">", "!=", ">="])
        return f"{left} {comparison} {self.rng.choice(['0', 'k', '100'])}"

    def statement(self):
        rng, value = self.rng, self.value(self.rng.choice([1, 1, 2, 2, 3]))
        simple = [f"{self.element('out')} {rng.choice(['=', '=', '+=', '-=', '*='])} {value};"] * 6
        simple += [f"total += {value};"] * 4 + [
            f"total -= {self.value(0)};",
            "counter++;",
            "counter += m;",
        ]
        simple += [
            f"least = min(least, {value});",
            f"out[i] = total += {self.value(0)};",
            f"total = total * 3 + {value};",
        ]
        chosen = rng.choice(simple)
        branching = [
            f"if ({self.condition()}) {chosen}",
            f"if ({self.condition()}) {chosen} else {rng.choice(simple)}",
        ]
        return rng.choice(
            [*[chosen] * 8, *branching, f"{chosen} if ({self.value(0)} == 9) goto done;"]
        )

    def function(self):
        restrict = "" if self.may_overlap or self.rng.random() < 0.5 else "restrict"
        pointers = ", ".join(
            f"{ty} *{'' if array == 'out' else restrict} {array}"
            for array, ty in self.types.items()
        )
        return "\n".join(
            [
                f"static int64_t {self.name}({pointers},",
                "    int n, int k, int m, struct settings *s) {",
                f"  {self.total} total = m; int counter = k, row = 0; long least = k;",
                f"  {self.types['a']} *walker = a;",
                f"  {self.head} {{",
                *(f"    {statement}" for statement in self.body),
                "  }",
                "done:",
                "  return total ^ (uint64_t)counter << 20 ^ (uint64_t)least << 7;",
                "}",
            ]
        )

    def row(self):
        types = ", ".join(f"{{{SIZES[ty]}, {int(ty in FLOATING)}}}" for ty in self.types.values())
        shape = f"{self.spread}, {self.slack}, {int(self.may_overlap)}"
        return f"{{(void *){self.name}, {{{types}}}, {shape}}},"


PRELUDE = """#include "loops.h"
#include <stdlib.h>
#define min(x, y) ({ __auto_type x_ = (x); __auto_type y_ = (y); x_ < y_ ? x_ : y_; })
#define max(x, y) ({ __auto_type x_ = (x); __auto_type y_ = (y); x_ > y_ ? x_ : y_; })
"""


def observe(compiler, scratch, *flags):
    """Returns the compiler's remarks and, for each loop, what each run showed."""
    command = [
        compiler[0],
        "-w",
        f"-I{HERE}",
        f"{scratch}.c",
        f"{scratch}.driver.o",
        *compiler[1:],
        *flags,
    ]
    built = subprocess.run(
        [*command, "-ffp-contract=off", "-lobcheck_rt", "-o", scratch],
        capture_output=True,
        text=True,
    )
    if built.returncode:
        sys.exit(built.stderr[-3000:])
    ran = subprocess.run([scratch], capture_output=True, text=True)
    lines = ran.stdout.splitlines() + [f"status:{ran.returncode}"] * LOOPS_PER_SEED
    return built.stderr, [line.split() for line in lines[:LOOPS_PER_SEED]]


def main():
    first, count, scratch, *compiler = sys.argv[1:]
    driver = [HERE / "driver.c", "-c", "-O2", "-w", "-fplugin-arg-obcheck-semantic=assume"]
    subprocess.run([*compiler, *driver, "-o", f"{scratch}.driver.o"], check=True)
    seen = Counter()
    for seed in range(int(first), int(first) + int(count)):
        rng = random.Random(seed)
        loops = [Loop(rng, f"loop{index}") for index in range(LOOPS_PER_SEED)]
        functions = [loop.function() for loop in loops]
        table = ["const struct loop loops[] = {", *(loop.row() for loop in loops), "{0}};\n"]
        Path(f"{scratch}.c").write_text("\n".join([PRELUDE, *functions, *table]))
        _, expected = observe(compiler, scratch, "-O0")
        remarks, actual = observe(compiler, scratch, "-Rpass=obcheck")
        for function, wanted, got in zip(functions, expected, actual, strict=True):
            if wanted != got or wanted[0].startswith("status"):
                differences = [
                    (run, *pair)
                    for run, pair in enumerate(zip(wanted, got, strict=False))
                    if len(set(pair)) > 1
                ]
                sys.exit(
                    f"seed {seed}:\n{function}\n"
                    f"run, unoptimised, optimised: {differences[:3] or wanted[:1]}"
                )
            seen.update("clean runs" if run.startswith("clean") else "faulty runs" for run in got)
        seen["loops with one test"] += remarks.count("chosen by one test")
        seen["loops with blocks"] += remarks.count("for each block")
    print(dict(seen))
    if len(+seen) < 4:
        sys.exit("the loops did not exercise everything")


if __name__ == "__main__":
    main()
