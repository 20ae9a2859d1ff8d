"""A subject while it is being written, and the notation of the forms that it is made from.

A form is a piece of source with holes, such as `$E`:

    c++: int f@(int x = $E) { return x; } => f@()

A leading `c:`, `c++:` or `c++20:` limits it to that language. What stands before `=>` goes to file
scope, and the rest is an expression, or a statement if it ends with `;` or `}`. `@` becomes a
number that makes a name unique.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from random import Random

# The marks of the forms that each standard can compile.
STANDARDS = {
    "gnu11": {"", "c"},
    "gnu++17": {"", "c++"},
    "gnu23": {"", "c"},
    "gnu++20": {"", "c++", "c++20"},
    "gnu++23": {"", "c++", "c++20"},
}
FORM = re.compile(r"(?:(c|c\+\+|c\+\+20): )?(?:(.*)\s=> )?(.*)", re.DOTALL)
HOLE = re.compile(r"\$([A-Z])")


def is_statement(code: str) -> bool:
    return code.rstrip().endswith((";", "}"))


@dataclass
class Draft:
    random: Random
    standard: str
    number: int
    # The lines at file scope, and the statements that run before the subject does.
    declarations: list[str] = field(default_factory=list)
    preparations: list[str] = field(default_factory=list)
    # The declarations of local operands, which go right before the statement that uses them.
    variables: list[str] = field(default_factory=list)
    # Facts that the table of intended differences asks about.
    traits: set[str] = field(default_factory=set)
    forms_used: int = 0

    @property
    def is_cxx(self) -> bool:
        return "++" in self.standard

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def fits(self, form: str, holes: dict[str, str]) -> bool:
        mark, outside, _ = parts(form)
        if mark not in STANDARDS[self.standard]:
            return False
        # An expression that leaves its function loses its locals, and cannot capture.
        moved = [holes[name] for name in HOLE.findall(outside) if name in "EL"]
        if any(self.variables or "({" in text or "[&]" in text for text in moved):
            return False
        # A directive cannot be part of a macro or of its argument.
        return "#define" not in outside or all("\n" not in text for text in holes.values())

    def pick(self, forms: Sequence[str], **holes: str) -> str:
        """Fills in one of the forms that fit, and returns its code."""
        self.forms_used += 1
        form = self.random.choice([form for form in forms if self.fits(form, holes)])
        _, outside, code = parts(form.replace("@", f"_{self.number}_{self.forms_used}"))
        outside, code = (HOLE.sub(lambda hole: holes[hole[1]], it) for it in (outside, code))
        if outside:
            self.declarations.append(outside)
        return code

    def fill(self, form: str, **holes: str) -> str:
        return self.pick([form], **holes)


def parts(form: str) -> tuple[str, str, str]:
    match = FORM.fullmatch(form)
    assert match
    mark, outside, code = match.groups("")
    return mark, outside, code
