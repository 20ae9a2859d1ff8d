"""Files of many small functions, as a debug build of generated code has."""

from collections.abc import Callable

FUNCTIONS = 600


def formula(i: int) -> str:
    """Nearly every operator has a check, and some have two."""
    return f"""int f{i}(int a, int b, int c) {{
  int x = a * {i + 2} + b;
  int y = (x - c) * (b + {i + 1});
  return x / (c | 1) + (y << (a & 7)) - y % {i + 3};
}}"""


def reduction(i: int) -> str:
    return f"""int f{i}(int a, int n, const int *p) {{
  int sum = 0;
  for (int i = 0; i < n; i++)
    sum += p[i] * {i + 2} + a;
  return sum * a - n / (a + {i + 1}) + (a << n);
}}"""


DEBUG: dict[str, Callable[[int], str]] = {"formulas": formula, "reductions": reduction}


def write_file(shape: str) -> str:
    return "\n".join(map(DEBUG[shape], range(FUNCTIONS)))
