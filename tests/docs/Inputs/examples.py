"""Build and run each example as `obcheck explain` prints it, and fail unless its check reports."""

import re
import subprocess

TIMED_OUT = 124
EXAMPLE = re.compile(r"^Example \((.*?)\):\n(.*)^Usual fix:", re.MULTILINE | re.DOTALL)


def obcheck(*words: str) -> str:
    return subprocess.check_output(["obcheck", *words], text=True)


checks = {line.split()[0] for line in obcheck("checks").splitlines()[1:]}
assert "null" in checks
silent = []
for check in sorted(checks):
    [(heading, source)] = EXAMPLE.findall(obcheck("explain", check))
    language, *flags = heading.split()
    compiler = {"C": "obcheck-cc", "C++": "obcheck-c++"}[language]
    build = [compiler, "-x", language.lower(), "-", *flags, "-o", check]
    subprocess.run(build, input=source, text=True, check=True)
    if check == "endless-loop":
        assert subprocess.run(["timeout", "0.2", f"./{check}"]).returncode == TIMED_OUT
        continue
    ran = subprocess.run(["obcheck", "run", f"./{check}"], capture_output=True, text=True)
    if f"[{check}]" not in ran.stderr:
        silent.append(check)
assert not silent, f"the examples in these rows do not violate their checks: {silent}"
