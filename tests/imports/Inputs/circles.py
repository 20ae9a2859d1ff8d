"""Usage: circles.py ROOT

Prints the circles of imports among the Rust and C++ files under ROOT, and fails if there is one.
"""

import sys
from collections.abc import Iterable, Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from pathlib import Path

from cxx_imports import cxx_imports, unit
from imports import Import
from rust_imports import rust_imports


def circles(imports: Iterable[Import]) -> Iterator[list[Import]]:
    """Yields a circle and cuts one of its edges, until no circle is left."""
    graph: dict[Path, dict[Path, Import]] = {}
    for edge in imports:
        if unit(edge.file) != unit(edge.target):
            graph.setdefault(unit(edge.file), {}).setdefault(unit(edge.target), edge)
    while True:
        try:
            TopologicalSorter(graph).prepare()
            return
        except CycleError as error:
            # graphlib lists each file before the one that imports it.
            steps = list(pairwise(reversed(error.args[1])))
        yield [graph[file][target] for file, target in steps]
        file, target = steps[-1]
        del graph[file][target]


def main(root: Path) -> int:
    found = sorted(circles([*rust_imports(root), *cxx_imports(root)]), key=len)
    for circle in found:
        print(f"a circle of {len(circle)} files:")
        for edge in circle:
            file, target = edge.file.relative_to(root), edge.target.relative_to(root)
            print(f"  {file}:{edge.line}: {edge.name} is in {target}")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()) if len(sys.argv) == 2 else __doc__)
