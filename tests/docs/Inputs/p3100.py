"""Compare the page of P3100's cases with what the command says of each."""

import re
import subprocess
import sys
from pathlib import Path


def obcheck(*words: str) -> str:
    return subprocess.check_output(["obcheck", *words], text=True)


def quoted(text: str) -> set[str]:
    return set(re.findall(r"`(.*?)`", text))


table = [line.split(maxsplit=4) for line in obcheck("checks").splitlines()[1:]]
listed, caught = [], set()
for section in Path(sys.argv[1]).read_text().split("\n## ")[1:]:
    category = section.split()[0]
    for identifier, text in re.findall(r"^\| `(.*?)` \| (.*) \|$", section, re.MULTILINE):
        listed.append(identifier)
        # This fails for a word that is no identifier.
        assert f" {category}" in obcheck("explain", identifier).split("\n\n")[0], identifier
        rows = [(row[0], row[4]) for row in table if row[1] == identifier]
        own, _, bridged = text.partition("through a sanitizer")
        by_default, _, on_request = own.partition("on request")
        said = {(check, "on") for check in quoted(by_default)}
        said |= {(check, "on request") for check in quoted(on_request)}
        said |= {(check, "with its sanitizer") for check in quoted(bridged)}
        assert said == set(rows), (
            f"edit the line for {identifier} in docs/p3100.md: it names {said}, "
            f"but the table of checks has {rows}"
        )
        assert (text == "not at all") == (not rows), identifier
        if not text.startswith("not "):
            assert text.startswith(("always: ", "in part: ", "through a sanitizer")), identifier
            caught.add(identifier)
assert len(listed) == len(set(listed)) == 80, f"the page has {len(listed)} cases"
tested = {test.stem for test in Path(sys.argv[2]).glob("*.cpp")}
assert caught == tested, (
    f"each of {caught ^ tested} needs both a program in tests/identifiers/ "
    "and a line in docs/p3100.md that says it is reported"
)
for page in sys.argv[1], sys.argv[3]:
    assert f" {len(caught)} of " in Path(page).read_text(), f"{page} must count {len(caught)} cases"
