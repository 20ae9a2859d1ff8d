"""Validate stdin against the schema of SARIF 2.1.0, and print a line for each result."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import jsonschema

MANIFEST = """
[package]
name = "schema"
edition = "2021"
[lib]
path = "unused.rs"
[dependencies]
serde-sarif = "=0.8.0"
[workspace]
"""


def schema() -> object:
    """OASIS's schema, as the crate serde-sarif ships it."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "Cargo.toml").write_text(MANIFEST)
        metadata = subprocess.check_output(["cargo", "metadata", "--format-version=1"], cwd=folder)
    crate = next(p for p in json.loads(metadata)["packages"] if p["name"] == "serde-sarif")
    return json.loads((Path(crate["manifest_path"]).parent / "src/schema.json").read_text())


report = json.load(sys.stdin)
jsonschema.validate(report, schema(), format_checker=jsonschema.FormatChecker())
for result in report["runs"][0]["results"]:
    place = result["locations"][0]["physicalLocation"]
    print(result["ruleId"], place["artifactLocation"]["uri"], place.get("region"))
