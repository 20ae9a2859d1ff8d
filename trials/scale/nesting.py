"""Finds how deep an expression plain Clang accepts, and gives obcheck the same."""

from collections.abc import Callable
from pathlib import Path

from ..tools import CLANG, OBCHECK_CC, run

DEEPEST = 1 << 15
PRECISION = 0.05
PROLOGUE = """struct node { struct node *next; int value; };
int g(int);
int f(int x, int y, int *p, double d, struct node *n)"""

# What comes before the innermost operand, that operand, and what comes after it. A chain of
# `&&` is left out, because plain Clang takes quadratic time over it.
NESTS = {
    "sum": ("", "x", " + y"),
    "product": ("", "d", " * d"),
    "negation": ("- ", "x", ""),
    "cast": ("(int)(double)", "x", ""),
    "assignment": ("*p += ", "x", ""),
    "conditional": ("*p ? x + y : ", "x", ""),
    "pointer": ("", "!n", "->next"),
    "brackets": ("(y - ", "x", ")"),
    "subscript": ("p[", "x", "]"),
    "call": ("g(1 + ", "x", ")"),
}


def compiles(compiler: str, nest: str, depth: int, source: Path) -> bool:
    before, inner, after = NESTS[nest]
    source.write_text(f"{PROLOGUE} {{ return {before * depth}{inner}{after * depth}; }}\n")
    flags = ["-w", "-fno-crash-diagnostics", "-c", "-emit-llvm", "-o", "/dev/null"]
    quick_crash = {"LLVM_DISABLE_SYMBOLIZATION": "1"}
    return run([compiler, *flags, source], variables=quick_crash).returncode == 0


def deepest(accepts: Callable[[int], bool]) -> int:
    if accepts(DEEPEST):
        return DEEPEST
    good, bad = 1, DEEPEST
    while bad - good > max(1, good * PRECISION):
        middle = max(good + 1, round((good * bad) ** 0.5))
        good, bad = (middle, bad) if accepts(middle) else (good, middle)
    return good


def try_nest(nest: str, source: Path) -> tuple[int, bool]:
    """The depth, and whether obcheck bears it."""
    depth = deepest(lambda depth: compiles(CLANG, nest, depth, source))
    return depth, compiles(OBCHECK_CC, nest, depth, source)
