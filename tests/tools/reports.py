"""Fails unless the reports on stdin are just those that the `// violates:` comments expect.

Every other line is copied to stdout, where FileCheck can look at it.
"""

import argparse
import sys
from pathlib import Path

from violations import REPORT, Violation, differences, expected_in


def problems_in(output: str, expected: list[Violation], in_order: bool) -> list[str]:
    reports = list(REPORT.finditer(output))
    if not expected:
        return ["the sources expect no report"]
    if output.count("contract violation") != len(reports):
        return ["a report is malformed"]
    if problems := differences(expected, reports):
        return problems
    if in_order and not all(map(Violation.matches, expected, reports)):
        return ["the reports are not in the order of the comments"]
    return []


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", type=Path, nargs="+")
    parser.add_argument("--in-order", action="store_true", help="in the order of the comments")
    args = parser.parse_args()

    output = sys.stdin.buffer.read().decode(errors="replace")
    expected = [violation for source in args.sources for violation in expected_in(source)]
    if problems := problems_in(output, expected, args.in_order):
        print(*problems, "The program wrote:", output, sep="\n", file=sys.stderr)
        return 1
    for line in output.splitlines():
        if not REPORT.match(line):
            print(line)
    return 0


if __name__ == "__main__":
    sys.exit(main())
