"""Reads `// violates:` comments and the reports that they expect. ../conformance/README.md says how
to write the comments."""

import re
from dataclasses import dataclass
from pathlib import Path

REPORT = re.compile(
    r"^(?P<file>.*?):(?P<line>\d+):(?P<column>\d+): contract violation "
    r"(?P<text>\((?P<semantic>observe|enforce)\): "
    r".+ \[(?P<check>[a-z-]+)\](?: \{(?P<identifier>[a-z.]+)\})?)$",
    re.MULTILINE,
)
Report = re.Match[str]


@dataclass(frozen=True)
class Violation:
    """A report that a source file expects."""

    file: str
    line: int | None  # None allows any line of any file.
    name: str
    column: int | None = None
    says: str = ""

    def __str__(self) -> str:
        place = f"at {self.file}:{self.line}" if self.line else "somewhere"
        return f"{self.name} {place}"

    def matches(self, report: Report) -> bool:
        place = Path(report["file"]).name, int(report["line"])
        return (
            (self.line is None or place == (self.file, self.line))
            and self.name in (report["check"], report["identifier"])
            and self.column in (None, int(report["column"]))
            and re.search(pattern(self.says), report["text"]) is not None
        )


def pattern(text: str) -> str:
    """As in FileCheck, the text is literal except for a regular expression in `{{` and `}}`."""
    parts = re.split(r"\{\{(.*?)\}\}", text)
    return "".join(f"(?:{part})" if n % 2 else re.escape(part) for n, part in enumerate(parts))


def comment(key: str, line: str) -> str:
    """Returns what follows `// KEY:`. C89 needs the other kind of comment."""
    found = re.search(rf"/[/*] {key}: (.+?)\s*(//|\*/|$)", line)
    return found[1] if found else ""


def expected_in(source: Path) -> list[Violation]:
    violations = []
    for number, line in enumerate(source.read_text().splitlines(), 1):
        if name := comment("violates", line):
            column = int(digits) if (digits := comment("column", line)) else None
            violations.append(Violation(source.name, number, name, column, comment("says", line)))
        for name in comment("somewhere", line).split():
            violations.append(Violation(source.name, None, name, says=comment("says", line)))
    return violations


def differences(expected: list[Violation], reports: list[Report]) -> list[str]:
    """Each violation must be reported exactly once, and nothing else may be."""
    problems = [
        f"unexpected report: {report[0]}"
        for report in reports
        if not any(violation.matches(report) for violation in expected)
    ]
    for violation in expected:
        if (count := sum(map(violation.matches, reports))) != 1:
            problems.append(f"{violation} is reported {count} times")
    return problems
