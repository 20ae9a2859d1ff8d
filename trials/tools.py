"""Where the compilers are, and how the trials run a command."""

import os
import shlex
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("OBCHECK_BUILD_DIR") or ROOT / "build").resolve()
WORK = BUILD / "trials"
CLANG, CLANGXX = "clang-22", "clang++-22"
OBCHECK_CC, OBCHECK_CXX = str(BUILD / "bin/obcheck-cc"), str(BUILD / "bin/obcheck-c++")
VERIFY_IR = "-fverify-intermediate-code"
VERIFY_PROOFS = "-fplugin-arg-obcheck-verify"

Command = Sequence[str | Path]


class TrialError(Exception):
    """A step that had to succeed did not."""


def run(
    command: Command,
    folder: Path | None = None,
    variables: Mapping[str, str] | None = None,
    seconds: float | None = None,
) -> subprocess.CompletedProcess[str]:
    """The caller's own settings for obcheck and UBSan could hide reports, so they are dropped."""
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("OBCHECK_", "UBSAN_"))}
    return subprocess.run(
        command,
        cwd=folder,
        env=inherited | dict(variables or {}),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
        timeout=seconds,
    )


def must(
    command: Command, folder: Path | None = None, variables: Mapping[str, str] | None = None
) -> str:
    """Returns what the command printed."""
    try:
        done = run(command, folder, variables)
    except FileNotFoundError:
        raise TrialError(
            f"there is no {command[0]}. Run scripts/setup --trials and scripts/build."
        ) from None
    if done.returncode:
        output = (done.stdout + done.stderr)[-4000:]
        raise TrialError(f"failed: {shlex.join(map(str, command))}\n{output}")
    return done.stdout
