"""Usage: twins.py SOURCE PROGRAM COMPILER...

Run the program with and without its fault. Only the fault may be reported, as the source's comment
expects, and the handler must see the identifier that the comment names.
"""

import os
import subprocess
import sys
from pathlib import Path

from violations import REPORT, differences, expected_in

source, program, *compiler = sys.argv[1:]
(expected,) = expected_in(Path(source))
# The test of docs/p3100.md finds the tested identifiers by the names of the files.
assert expected.name == Path(source).stem, expected
header = str(Path(__file__).with_name("twins.h"))
levels = [[]] if any(flag.startswith("-O") for flag in compiler) else [["-O0"], ["-O2"]]

for level in levels:
    options = ["-std=c++23", "-w", *level, "-include", header]
    subprocess.run([*compiler, *options, source, "-lobcheck_observe", "-o", program], check=True)
    correct = subprocess.run([program], capture_output=True, text=True)
    assert (correct.returncode, correct.stdout, correct.stderr) == (0, "", ""), (level, correct)
    environment = {**os.environ, "FAULTY": "1"}
    faulty = subprocess.run([program], capture_output=True, text=True, env=environment)
    problems = differences([expected], list(REPORT.finditer(faulty.stderr)))
    assert not problems, (level, problems)
    assert faulty.stdout == expected.name, (level, faulty)
