"""Open an HTML report in Chromium, take the steps of a script, and print what each shows."""

import html
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

FRAME = """<script>
const shown = [];
function note(step) {
  const visible = [...document.querySelectorAll("h2")].filter((title) => title.checkVisibility());
  shown.push(`${step}: ${visible.map((title) => title.textContent).join(" ")}`);
}
const labels = [...document.querySelectorAll("label")];
const box = (value) => labels.find((it) => it.innerText.includes(value));
// STEPS
document.body.innerHTML = "<output></output>";
document.querySelector("output").textContent = shown.join("\\n");
</script>"""

FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--dump-dom",
]

with tempfile.TemporaryDirectory() as folder:
    page = Path(folder, "page.html")
    page.write_text(sys.stdin.read() + FRAME.replace("// STEPS", Path(sys.argv[1]).read_text()))
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
    command = ["chromium", *FLAGS, *as_root, f"--user-data-dir={folder}/profile", page.as_uri()]
    dom = subprocess.check_output(command, text=True)
print(html.unescape(re.findall("<output>(.*)</output>", dom, re.DOTALL)[0]))
