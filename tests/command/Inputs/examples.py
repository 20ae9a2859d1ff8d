"""Build and run each example in the file of explanations, and fail unless its check reports."""

import subprocess
import sys
import tomllib
from pathlib import Path

TIMED_OUT = 124

silent = []
for check, entry in tomllib.loads(Path(sys.argv[1]).read_text()).items():
    compiler = {"c": "obcheck-cc", "c++": "obcheck-c++"}[entry["language"]]
    build = [compiler, "-x", entry["language"], "-", *entry.get("flags", []), "-o", check]
    subprocess.run(build, input=entry["example"], text=True, check=True)
    if check == "endless-loop":
        assert subprocess.run(["timeout", "0.2", f"./{check}"]).returncode == TIMED_OUT
        continue
    ran = subprocess.run(["obcheck", "run", f"./{check}"], capture_output=True, text=True)
    if f"[{check}]" not in ran.stderr:
        silent.append(check)
assert not silent, f"these examples do not violate their checks: {silent}"
