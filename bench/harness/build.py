"""Builds the workloads, through a cache of objects."""

import functools
import hashlib
import json
import shlex
from dataclasses import dataclass
from pathlib import Path

from .config import CACHE, DRIVERS, Variant, Workload
from .process import must
from .results import Result

CC = "clang-22"
CXX = "clang++-22"


@dataclass(frozen=True)
class Compiled:
    """An object, and what it took to compile when it entered the cache."""

    path: str
    seconds: float
    peak_bytes: int


def crate_folder(crate: str) -> Path:
    """Have cargo fetch a pinned crate, and say where it unpacked it."""
    name, version = crate.split("@")
    manifest = CACHE / "crates" / name / "Cargo.toml"
    manifest.parent.mkdir(parents=True, exist_ok=True)
    manifest.write_text(
        '[package]\nname = "sources"\nversion = "0.0.0"\nedition = "2021"\n'
        f'[lib]\npath = "unused.rs"\n[workspace]\n[dependencies]\n{name} = "={version}"\n'
    )
    metadata = must(["cargo", "metadata", "--format-version=1", f"--manifest-path={manifest}"])
    packages = json.loads(metadata.stdout)["packages"]
    return next(Path(p["manifest_path"]).parent for p in packages if p["name"] == name)


@functools.cache
def compiler_version() -> str:
    return must([CC, "--version"]).stdout.splitlines()[0]


@functools.cache
def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def compiler_for(source: Path) -> str:
    return CXX if source.suffix == ".cpp" else CC


def text_and_data(files: list[str]) -> int:
    text, data, *_ = must(["size", "--totals", *files]).stdout.splitlines()[-1].split()
    return int(text) + int(data)


def compile_cached(source: Path, flags: list[str], variant: Variant, fresh: bool) -> Compiled:
    """The command names the object, so a new plugin replaces the old one's objects."""
    argv = [compiler_for(source), "-O2", "-DNDEBUG", *flags, *variant.flags, "-c", str(source)]
    name = f"{source.stem}-{hashlib.sha256(repr(argv).encode()).hexdigest()[:20]}"
    obj, note = CACHE / "objects" / f"{name}.o", CACHE / "objects" / f"{name}.json"
    # A crate's headers are pinned by its version, which is in the command.
    files = [source, *sorted(DRIVERS.rglob("*.h")), *variant.plugins]
    inputs = [compiler_version(), *map(digest, files)]

    known = json.loads(note.read_text()) if note.exists() and obj.exists() and not fresh else {}
    if known.get("inputs") != inputs:
        obj.parent.mkdir(parents=True, exist_ok=True)
        note.unlink(missing_ok=True)
        outcome = must([*argv, "-o", str(obj)])
        known = {"inputs": inputs, "seconds": outcome.seconds, "peak_bytes": outcome.peak_bytes}
        note.write_text(json.dumps(known))
    return Compiled(str(obj), known["seconds"], known["peak_bytes"])


def sources_and_flags(workload: Workload) -> tuple[list[Path], list[str]]:
    sources, folders = [], [DRIVERS]
    if workload.crate:
        root = crate_folder(workload.crate) / workload.root
        sources = [path for glob in workload.sources.split() for path in sorted(root.glob(glob))]
        folders.append(root)
    flags = shlex.split(workload.cflags)
    for folder in folders:
        # File names count towards size, so leave out the part that depends on the machine.
        flags += [f"-I{folder}", f"-ffile-prefix-map={folder}/="]
    return [*sources, DRIVERS / workload.driver], flags


def build(
    workload: Workload, variants: list[Variant], folder: Path, fresh: bool
) -> dict[str, Result]:
    """Interleave the variants, so that they meet the same noise. Always link, for a new runtime."""
    sources, flags = sources_and_flags(workload)
    compiled: dict[str, list[Compiled]] = {variant.name: [] for variant in variants}
    for source in sources:
        for variant in variants:
            compiled[variant.name].append(compile_cached(source, flags, variant, fresh))

    folder.mkdir(parents=True, exist_ok=True)
    link = [compiler_for(Path(workload.driver)), "-O2", "-fuse-ld=lld"]
    results = {}
    for variant in variants:
        objects, program = compiled[variant.name], str(folder / variant.name)
        paths = [obj.path for obj in objects]
        must([*link, *variant.flags, *paths, *variant.libraries, "-lm", "-o", program])
        costs = {
            "size": text_and_data(paths),
            "linked": text_and_data([program]),
            "compile": sum(obj.seconds for obj in objects),
            "memory": max(obj.peak_bytes for obj in objects),
        }
        results[variant.name] = Result(program, costs)
    return results
