"""Programs of a given number of operations."""

from collections.abc import Callable, Iterable

OBJECT = """struct Object { Object(int); virtual ~Object(); Object &next(); int value; };
struct Derived : Object {};
"""


def function(statements: Iterable[str], name: str = "f") -> str:
    body = "\n  ".join(statements)
    return f"int {name}(int x, int y, int *p, int *q) {{\n  {body}\n  return x;\n}}\n"


def arithmetic(size: int) -> str:
    return function(f"x = x * y + {i + 1}; y = (y ^ x) - {i + 1};" for i in range(size // 4))


def variables(size: int) -> str:
    """Each is used again much later, so that very many are live at once."""
    count = size // 2
    middle = (f"int v{i} = (v{i - 1} ^ y) + v{i // 2};" for i in range(1, count))
    return function(["int v0 = x;", *middle, f"x = v{count - 1};"])


def memory(size: int) -> str:
    return function(f"p[{i}] = q[{i}] * x + y;" for i in range(size // 4))


def branches(size: int) -> str:
    return function(f"if (q[{i}] > y) *p = x += {i + 1};" for i in range(size // 5))


def cases(size: int) -> str:
    arms = (f"case {i}: x = x * {i + 3} + q[{i}]; break;" for i in range(size // 4))
    return function(["switch (y) {", *arms, "}"])


def loops(size: int) -> str:
    loop = "for (int i = 0, n = g({0}); i < n; ++i) p[i] = p[i] * {0} + q[i] * x - q[i + 1] * y;"
    return "int g(int);\n" + function(loop.format(i + 2) for i in range(size // 20))


def unset(size: int) -> str:
    """Variables that only some paths set. They are few, as LLVM's SROA is quadratic in them."""
    line = "int v{0}; if (q[{0}]) v{0} = g(x);" + " y = g(y + x);" * 10 + " if (y) x ^= v{0};"
    return "int g(int);\n" + function(line.format(i) for i in range(size // 40))


def constants(size: int) -> str:
    """Const variables, and writes that might reach them."""
    line = "const int c{0} = x + {0}; *pick(&c{0}) = y;"
    return "int *(*pick)(const int *);\n" + function(line.format(i) for i in range(size // 10))


def statics(size: int) -> str:
    line = "static Object s{0}(x); x += s{0}.value;"
    return OBJECT + function(line.format(i) for i in range(size // 20))


def objects(size: int) -> str:
    """Each statement has a temporary to destroy, and a downcast."""
    line = "x += static_cast<Derived &>(Object(q[{0}]).next()).value;"
    return OBJECT + function(line.format(i) for i in range(size // 20))


def functions(size: int) -> str:
    """An ordinary file: many functions of 20 operations."""
    body = [
        "for (int i = 0; i < y; ++i)",
        "  if (p[i] > x) x += q[i] * {0} - (p[i] >> (y & 7));",
        "q[x & 3] = x / (y + {0}) + p[1] * p[2];",
    ]
    return "".join(
        function((line.format(i + 2) for line in body), f"f{i}") for i in range(size // 20)
    )


IN_C = (arithmetic, variables, memory, branches, cases, loops, unset, constants, functions)
IN_CXX = (statics, objects)
SHAPES: dict[str, Callable[[int], str]] = {shape.__name__: shape for shape in IN_C + IN_CXX}
