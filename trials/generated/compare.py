"""Decides whether an optimised run agrees with the unoptimised one.

drivers/observer.c prints a run as its reports and then its ending, with commas between them.
"""

from collections.abc import Iterator


def agrees(expected: str, actual: str) -> bool:
    *expected_reports, expected_ending = expected.split(",")
    *reports, ending = actual.split(",")
    # The access that crashed has no defined behaviour, so the optimiser may have dropped it.
    if expected_ending == "crashed" and reports[: len(expected_reports)] == expected_reports:
        return True
    # Nor has one through null, which may end the program even if it could have reached memory.
    if reports and reports[-1].startswith("null@") and ending in ("crashed", "trapped"):
        return reports == expected_reports[: len(reports)]
    # If it goes on, LLVM may have taken the pointer for a valid one in computing the result.
    if any(report.startswith("null@") for report in reports):
        ending, expected_ending = (it.partition("/")[0] for it in (ending, expected_ending))
    # An access through null may stand in for its own trap.
    endings = {"trapped", "crashed"} if expected_ending == "trapped" else {expected_ending}
    return reports == expected_reports and ending in endings


def differences(expected: str, actual: str) -> Iterator[str]:
    """Compares the lines that two builds have printed for the runs of one subject."""
    if expected != actual:
        for run, (wanted, got) in enumerate(zip(expected.split(), actual.split(), strict=True)):
            if not agrees(wanted, got):
                yield f"run {run}\n  at -O0:    {wanted}\n  optimised: {got}"
