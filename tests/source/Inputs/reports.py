"""Usage: reports.py PROGRAM SOURCE...

Runs the program, which must succeed. It must report on just those lines of the sources that end in
`// reports: TEXT`, with that text.
"""

import re
import subprocess
import sys
from pathlib import Path

program, *sources = sys.argv[1:]
expected = {
    (Path(source).name, number): found[1]
    for source in sources
    for number, line in enumerate(Path(source).read_text().splitlines(), 1)
    if (found := re.search(r"// reports: (.*)", line))
}
output = subprocess.run([program], capture_output=True, text=True, check=False)
reports = re.findall(r"([^/\n]*?):(\d+):\d+: contract violation (.*)", output.stderr)
problems = [f"the program ended with {output.returncode}"] if output.returncode else []
for file, line, report in reports:
    text = expected.pop((file, int(line)), None)
    if text is None or text not in report:
        problems.append(f"{file}:{line}: expected {text or 'nothing'}, but got {report}")
problems += [f"{file}:{line}: no report of {text}" for (file, line), text in expected.items()]
sys.exit("\n".join(problems) or None)
