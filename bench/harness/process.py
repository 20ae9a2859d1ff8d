"""Runs commands and learns what they used."""

import os
import shlex
import subprocess
import tempfile
from dataclasses import dataclass


class CommandError(Exception):
    """A command that had to succeed did not."""


@dataclass(frozen=True)
class Outcome:
    status: int
    stdout: str
    stderr: str
    seconds: float  # of CPU time
    peak_bytes: int


class Process:
    """A running command. Its output goes to files, so that it never waits for a reader."""

    def __init__(self, argv: list[str]) -> None:
        self.files = [tempfile.TemporaryFile("w+", errors="replace") for _ in range(2)]  # noqa: SIM115
        self.child = subprocess.Popen(argv, stdout=self.files[0], stderr=self.files[1])

    def finish(self) -> Outcome:
        _, status, usage = os.wait4(self.child.pid, 0)
        self.child.returncode = os.waitstatus_to_exitcode(status)
        with self.files[0] as stdout, self.files[1] as stderr:
            stdout.seek(0)
            stderr.seek(0)
            return Outcome(
                self.child.returncode,
                stdout.read(),
                stderr.read(),
                usage.ru_utime + usage.ru_stime,
                usage.ru_maxrss * 1024,
            )


def must(argv: list[str]) -> Outcome:
    outcome = Process(argv).finish()
    if outcome.status:
        raise CommandError(f"failed: {shlex.join(argv)}\n{outcome.stderr[-4000:]}")
    return outcome
