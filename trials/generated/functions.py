"""Writes random code on pointers and integers, with a semantic for each statement.

Helpers are inlined or not, make promises that may be false, and may be suppressed at run time.
"""

from random import Random

# A silent access through null could not be told from a wrong crash.
SEMANTICS = ["observe"] * 6 + ["deferred"] * 6 + ["ignore,null=observe"] * 3 + ["enforce"] * 3
SEMANTICS += ["quick-enforce"]
POINTERS, NARROW, WIDE = ("p", "q", "r"), ("a", "b", "c"), ("x", "y")
ELEMENTS = ("char", "short", "int", "int", "long")

PRELUDE = """#include "functions.h"
#define ITEM(pointer) ((struct item *)(pointer))
#define OWNER(pointer) ITEM((char *)(pointer) - offsetof(struct item, link))
"""

# Each has the parameters of a helper that reads, and the attributes that it has.
READERS = [
    ("int *p", ""),
    ("int *p", ""),
    ("int p[static 1]", ""),
    ("int *p", "nonnull"),
    ("int *p __attribute__((align_value(16)))", ""),
    ("int *p", "pure"),
]
# The attributes of a helper that returns its first argument.
PASSERS = ["", "returns_nonnull", "assume_aligned(8)", "assume_aligned(16, 8)", "alloc_align(2)"]


def under(semantic: str, statement: str) -> str:
    """A pragma cannot name `deferred`, which is the default."""
    pragma = "" if semantic == "deferred" else f'_Pragma("obcheck semantic(\\"{semantic}\\")") '
    return f"{{ {pragma}{statement} }}"


class Function:
    def __init__(self, rng: Random, name: str) -> None:
        self.rng, self.name = rng, name
        self.helpers: dict[str, str] = {}
        # With fewer pointers, more statements meet at the same one.
        self.pointers = POINTERS[: rng.randint(1, 3)]
        self.body = [self.statement() for _ in range(rng.randint(3, 9))]

    def helper(self, result: str, parameters: str, attribute: str, body: str) -> str:
        name = f"{self.rng.choice(['loud', 'loud', 'suppressed'])}_{self.name}_{len(self.helpers)}"
        attributes = ", ".join(filter(None, [attribute, self.rng.choice(["", "", "noinline"])]))
        self.helpers[name] = (
            f"__attribute__(({attributes})) {self.rng.choice(['static ', 'static ', ''])}{result}"
            f" {name}({parameters}) {under(self.rng.choice(SEMANTICS), body)}"
        )
        return name

    def index(self) -> str:
        narrow, wide = self.rng.choice(NARROW), self.rng.choice(WIDE)
        constant = str(self.rng.choice([0, 1, 1, 2, 3, -1, -2, 30]))
        return self.rng.choice(
            [constant] * 4
            + [f"({narrow} & 7)", f"(uint8_t){narrow}", narrow, wide, f"(unsigned long){wide}"]
        )

    def pointer(self) -> str:
        return self.rng.choice(self.pointers)

    def place(self) -> str:
        p, ty = self.pointer(), self.rng.choice(ELEMENTS)
        return self.rng.choice(
            [
                f"*({ty} *){p}",
                f"(({ty} *){p})[{self.index()}]",
                f"(({ty} *){p})[{self.index()}]",
                f"ITEM({p})->{self.rng.choice(['value', 'tail', 'cells[1]'])}",
                f"ITEM({p})->{self.rng.choice(['value', 'tail', 'cells[3]'])}",
                f"ITEM({p})->cells[{self.rng.choice(NARROW)} % 6]",
                f"OWNER({p})->value",
            ]
        )

    def address(self) -> str:
        rng, p, ty = self.rng, self.pointer(), self.rng.choice(ELEMENTS)
        if rng.random() < 0.15:
            passer = self.helper("void *", "void *p, int n", rng.choice(PASSERS), "return p;")
            return f"{passer}({p}, 8)"
        return rng.choice(
            [
                f"({ty} *){p} + {self.index()}",
                f"({ty} *){p} - {self.index()}",
                f"&ITEM({p})->{rng.choice(['link', 'tail', 'cells[2]', 'value'])}",
                f"&(*ITEM({p})).link",
                f"&ITEM({p})[{self.index()}].link",
                f"ITEM({p})->cells + ({rng.choice(NARROW)} & 3)",
                f"OWNER({p})",
                f"&OWNER({p})->link",
                f"ITEM({p})->link.next",
                f"{rng.choice(NARROW)} > 2 ? {p} : {self.pointer()}",
                f"__builtin_assume_aligned({p}, 8)",
                f"(void *){rng.choice([0, 8, 16, -8])}L",
            ]
        )

    def value(self, depth: int) -> str:
        rng = self.rng
        if depth == 0:
            constant = str(rng.choice([0, 1, 2, -1, 31, 40, 1 << 30, 2147483647]))
            return rng.choice([*NARROW, *NARROW, *WIDE, constant, "settings.gain", self.place()])
        if rng.random() < 0.12:
            parameters, attribute = rng.choice(READERS)
            reader = self.helper("int", parameters, attribute, "return *p;")
            return f"{reader}((int *){self.pointer()})"
        x, y, p = self.value(depth - 1), self.value(0), self.pointer()
        operator = rng.choice(["+", "+", "-", "*", "*", "/", "%", "<<", ">>", "&"])
        return rng.choice(
            [f"({x} {operator} {y})"] * 6
            + [self.place()] * 3
            + [f"-({x})", f"(short){x}", f"(int)(real * {x})", f"({x} < {y})"]
            + [f"({p} != 0)", f"({p} == {self.pointer()})"]
        )

    def simple(self) -> str:
        rng, value = self.rng, self.value(self.rng.randint(1, 2))
        return rng.choice(
            [f"{rng.choice(NARROW + WIDE)} = {value};"] * 3
            + [f"{self.place()} {rng.choice(['=', '+='])} {value};"] * 2
            + [f"sum ^= {self.place()};"] * 3
            + [f"{self.pointer()} = (char *)({self.address()});"] * 3
            + [f"{self.pointer()}{rng.choice(['++', '--', ' += 8'])};", f"(void){value};"]
        )

    def run(self) -> str:
        """Unrolled arithmetic on neighbouring elements, as in a small product of matrices."""
        rng = self.rng
        ty, wide = (
            rng.choice(["int", "int", "int", "short", "long"]),
            rng.choice(["", "", "(long)"]),
        )

        def element() -> str:
            return f"(({ty} *){self.pointer()})[{rng.randint(-2, 9)}]"

        def term() -> str:
            factor = rng.choice([element(), element(), "181", "-4096", rng.choice(NARROW)])
            product = f"{wide}{element()} * {factor}"
            return rng.choice(
                [product] * 4 + [element(), f"({product} >> 7)", f"(short)({product})"]
            )

        def total() -> str:
            return "".join(f" {rng.choice('++-')} {term()}" for _ in range(rng.randint(3, 8)))

        targets = [*NARROW, *WIDE, element(), element()]
        steps = (f"{rng.choice(targets)} += {total()};" for _ in range(rng.randint(2, 4)))
        return under(rng.choice(SEMANTICS), " ".join(steps))

    def loop(self, depth: int) -> str:
        """No counter says how often it goes round, so it can only get a copy with guards."""
        rng, steps = self.rng, f"steps{depth}"
        body = [under(rng.choice(SEMANTICS), self.simple()) for _ in range(rng.randint(1, 4))]
        body[-1] = rng.choice(["", "", f"if ({steps} & 2) ", "if (a < 4) "]) + body[-1]
        if depth == 0 and rng.random() < 0.4:
            body.insert(rng.randint(0, len(body)), self.loop(1))
        header = f"for (unsigned {steps} = 37 + settings.count * 6; {steps}; {steps} /= 3)"
        return f"{header} {{ {' '.join(body)} }}"

    def statement(self) -> str:
        rng, statement = self.rng, under(self.rng.choice(SEMANTICS), self.simple())
        if rng.random() < 0.15:
            return self.run() if rng.random() < 0.4 else self.loop(0)
        condition = rng.choice([self.pointer(), f"{rng.choice(NARROW)} < 4", "x >= 0"])
        return rng.choice(
            [statement] * 12
            + [f"if ({condition}) {statement}"] * 2
            + [f"for (int i = 0; i < settings.count + 2; i++) {statement}"]
        )

    def definition(self) -> str:
        body = "\n".join(f"  {statement}" for statement in self.body)
        # A helper may belong to a form that was not chosen.
        called = "".join(f"{text}\n" for name, text in self.helpers.items() if f"{name}(" in body)
        return (
            f"{called}static int64_t {self.name}(struct inputs in) {{\n"
            "  char *p = in.pointers[0], *q = in.pointers[1], *r = in.pointers[2];\n"
            "  int a = in.narrow[0], b = in.narrow[1], c = in.narrow[2];\n"
            "  long x = in.wide[0], y = in.wide[1], sum = 0; double real = in.real;\n"
            f"{body}\n"
            "  return sum ^ a ^ b * 3UL ^ c * 5UL ^ x * 7UL ^ y * 11UL ^ !p ^ !q * 2UL\n"
            "    ^ (uintptr_t)p * 13 ^ (uintptr_t)q * 17 ^ (uintptr_t)r * 19;\n"
            "}"
        )


def write(rng: Random, count: int) -> tuple[str, list[str], str]:
    """The start of a file, the definition of each function, and the end."""
    functions = [Function(rng, f"function{index}") for index in range(count)]
    table = f"function *const functions[] = {{{', '.join(f.name for f in functions)}, 0}};"
    return PRELUDE, [function.definition() for function in functions], table
