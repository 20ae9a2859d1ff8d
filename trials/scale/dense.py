"""Functions that are little else than checks, as interpreters and generated code are."""

from collections.abc import Callable, Iterator
from random import Random

MACHINE = """struct vm { int *top; int r[16]; };
long run(struct vm *v, const unsigned short *pc) { int *top = v->top, t; long acc = 0;"""


def instruction(i: int) -> str:
    return (
        f"t = top[-1] {'+-*'[i % 3]} v->r[pc[0]];"
        f" if (t > {i}) acc += t << pc[1]; else top[-2] = t / top[{i % 5}];"
        f" top += {i % 3 - 1}; pc += 2;"
    )


def switch(size: int) -> Iterator[str]:
    yield f"{MACHINE} for (;;) switch (*pc++) {{"
    yield from (f"case {i}: {instruction(i)} break;" for i in range(size))
    yield "default: return acc; } }"


def goto(size: int) -> Iterator[str]:
    labels = "".join(f"&&l{i}, " for i in range(size))
    yield f"{MACHINE} static void *to[] = {{{labels}&&end}}; goto *to[*pc++];"
    yield from (f"l{i}: {instruction(i)} goto *to[*pc++];" for i in range(size))
    yield "end: return acc; }"


def stores(size: int) -> Iterator[str]:
    rng = Random(1)
    yield "void add(double *out, const double *x, const int *at) {"
    for i in range(size):
        yield f"out[at[{i}]] += x[{rng.randrange(99)}] * x[at[{rng.randrange(size)}]];"
    yield "}"


def initialiser(size: int) -> Iterator[str]:
    rng = Random(1)
    yield "struct node { int id; struct node *next; } *make(int);"
    yield "void fill(struct node **t, int k) {"
    for i in range(size):
        yield f"t[{i}] = make(k + {i}); t[{i}]->id = {i}; t[{i}]->next = t[{rng.randrange(i + 1)}];"
    yield "}"


def conditions(size: int) -> Iterator[str]:
    yield "int score(int *a, int n) { int s = 0; for (int i = 0; i < n; i++) { int x = a[i];"
    yield from (f"if (x & {1 << i % 30}) s += {i + 1};" for i in range(size))
    yield "} return s; }"


# Each is tried at its size, and at twice that.
DENSE: dict[str, tuple[Callable[[int], Iterator[str]], int]] = {
    "switch": (switch, 400),
    "goto": (goto, 400),
    "stores": (stores, 2000),
    "initialiser": (initialiser, 2000),
    "conditions": (conditions, 400),
}
