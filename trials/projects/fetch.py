"""Fetches Debian's source packages without changing the system's apt configuration."""

import platform
import shutil
from pathlib import Path

from ..tools import TrialError, must

KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg"


def private_apt(state: Path) -> list[str]:
    """An apt-get that knows the sources of this release, from the mirror that the system uses."""
    settings = {
        "Dir::Etc::SourceList": state / "sources.list",
        "Dir::Etc::SourceParts": state / "parts",
        "Dir::State::Lists": state / "lists",
        "Dir::Cache": state / "cache",
    }
    apt = ["apt-get", "-qq", *(f"-o{name}={path}" for name, path in settings.items())]
    if any(state.glob("lists/*Sources*")):
        return apt
    release = platform.freedesktop_os_release().get("VERSION_CODENAME", "")
    query = ["apt-get", "indextargets", "--format", "$(REPO_URI)", f"Codename: {release}"]
    mirrors = must([*query, "Origin: Debian"]).split()
    if not mirrors:
        raise TrialError("apt knows no mirror of Debian. Run apt-get update.")
    for folder in ("parts", "lists/partial", "cache/archives/partial"):
        (state / folder).mkdir(parents=True, exist_ok=True)
    line = f"deb-src [signed-by={KEYRING}] {mirrors[0]} {release} main\n"
    (state / "sources.list").write_text(line)
    must([*apt, "update"])
    return apt


def fetch(package: str, work: Path) -> Path:
    """Returns the folder of the source, with Debian's patches applied."""
    source, download = work / package / "source", work / package / "download"
    if not source.exists():
        shutil.rmtree(download, ignore_errors=True)
        download.mkdir(parents=True)
        must([*private_apt(work / "apt"), "source", package], download)
        next(path for path in download.iterdir() if path.is_dir()).rename(source)
        shutil.rmtree(download)
    return source
