"""Writes subjects, and joins them into a program."""

from dataclasses import dataclass
from random import Random

from .checks import Check
from .draft import Draft
from .positions import place


@dataclass(frozen=True)
class Subject:
    number: int
    # The check that it is meant to violate.
    check: Check
    source: str
    traits: frozenset[str]


def write(random: Random, standard: str, number: int, checks: list[Check]) -> Subject:
    (check,) = random.choices(checks, [it.weight for it in checks])
    draft = Draft(random, standard, number)
    statement = place(draft, check.violate(draft))
    lines = [
        *draft.declarations,
        f"void prepare_{number}(void) {{ {' '.join(draft.preparations)} }}",
        f"void run_{number}(void) {{ {statement} }}",
    ]
    return Subject(number, check, "\n".join(lines), frozenset(draft.traits))


def program(subjects: list[Subject]) -> str:
    """Each subject counts as a file of its own, so a message says which one it is about."""
    lines = ['#include "prelude.h"']
    lines += [f'#line 1 "subject-{it.number}"\n{it.source}' for it in subjects]
    lines += ['#line 1 "table"', "const struct subject subjects[] = {"]
    lines += [f"{{{it.number}, prepare_{it.number}, run_{it.number}}}," for it in subjects]
    return "\n".join([*lines, "{0}};", ""])
