"""Measures one run of the compiler."""

import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from ..tools import TrialError

# A row of -ftime-report, whose last figure is the time on the wall and the one before it CPU time.
ROW = re.compile(r"([\d.]+) \( *[\d.]+%\) +[\d.]+ \( *[\d.]+%\) +([A-Za-z].*)$", re.MULTILINE)
# Marking is not timed apart from Clang's own work, so all of that counts as the plugin's.
OURS = ("obcheck::", "Front end", "LLVM IR generation")


@dataclass(frozen=True)
class Cost:
    seconds: float
    plugin_seconds: float
    megabytes: float


def measure(compiler: str, flags: list[str], source: Path) -> Cost:
    """The plugin's time is zero unless the flags have -ftime-report."""
    command = [compiler, *flags, "-w", "-c", str(source), "-o", "/dev/null"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as child:
        assert child.stderr
        report = child.stderr.read()
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    ours = [float(seconds) for seconds, name in ROW.findall(report) if name.startswith(OURS)]
    if child.returncode or ("-ftime-report" in flags and not ours):
        raise TrialError(f"{' '.join(command)} failed:\n{report[:2000]}")
    return Cost(usage.ru_utime + usage.ru_stime, sum(ours), usage.ru_maxrss / 1024)
