"""C programs of a given number of operations."""

from collections.abc import Callable, Iterable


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


SHAPES: dict[str, Callable[[int], str]] = {
    shape.__name__: shape for shape in (arithmetic, variables, memory, branches, cases, functions)
}
