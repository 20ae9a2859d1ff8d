"""Fail if a relative link in one of the given Markdown pages leads nowhere."""

import re
import sys
from pathlib import Path


def anchors(page: Path) -> set[str]:
    """Return the anchors that GitHub gives to the page's headings."""
    headings = re.findall(r"^#+ (.*)$", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


broken = []
for page in map(Path, sys.argv[1:]):
    prose = re.sub(r"`.*?`", "", page.read_text())
    for link in re.findall(r"\]\(((?!https?:)[^ )]+)\)", prose):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{page.name}: {link}")
assert not broken, f"these links lead nowhere: {broken}"
