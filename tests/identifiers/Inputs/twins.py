"""Usage: twins.py SOURCE PROGRAM COMPILER...

Run the program with and without its fault. The handler must see only the fault, and under the
identifier that the source is named after.
"""

import os
import subprocess
import sys
from pathlib import Path

source, program, *compiler = sys.argv[1:]
identifier = Path(source).stem
header = str(Path(__file__).with_name("twins.h"))
levels = [[]] if any(flag.startswith("-O") for flag in compiler) else [["-O0"], ["-O2"]]

for level in levels:
    options = ["-std=c++23", "-w", *level, "-include", header]
    subprocess.run([*compiler, *options, source, "-lobcheck_observe", "-o", program], check=True)
    correct = subprocess.run([program], capture_output=True, text=True)
    assert (correct.returncode, correct.stdout, correct.stderr) == (0, "", ""), (level, correct)
    environment = {**os.environ, "FAULTY": "1"}
    faulty = subprocess.run([program], capture_output=True, text=True, env=environment)
    assert faulty.stdout == identifier, (level, faulty)
