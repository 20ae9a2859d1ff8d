"""The edge of the graph of files, which each language's reader produces."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Import:
    """A line of `file` that names something which `target` defines."""

    file: Path
    line: int
    name: str
    target: Path
