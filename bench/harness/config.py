"""What is measured: the workloads, variants and limits in bench/*.toml."""

import os
import shlex
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
DRIVERS = ROOT / "bench/workloads"
BUILD = Path(os.environ.get("OBCHECK_BUILD_DIR") or ROOT / "build").resolve()
LIB = BUILD / "lib"
CACHE = BUILD / "bench"

PLAIN = "plain"
# Ends the name of a variant that is built with the obcheck of `--against`.
OTHER_BUILD = "-other"
UBSAN_CORE = "signed-integer-overflow,integer-divide-by-zero,shift,float-cast-overflow,null"


@dataclass(frozen=True)
class Workload:
    name: str
    driver: str
    crate: str = ""  # NAME@VERSION of the crate that carries the sources
    root: str = ""  # folder inside the crate; also the include path
    sources: str = ""  # globs under root
    cflags: str = ""
    kernels: str = ""  # driver arguments, each timed in a process of its own
    group: str = "programs"  # the workloads that share a geometric mean

    @property
    def cases(self) -> list[str]:
        return self.kernels.split() or [self.name]


@dataclass(frozen=True)
class Variant:
    name: str
    flags: list[str]
    libraries: list[str]
    on_request: bool = False

    @property
    def plugins(self) -> list[Path]:
        options = (flag.partition("=") for flag in self.flags)
        return [Path(path) for option, _, path in options if option == "-fpass-plugin"]


@dataclass(frozen=True)
class Limit:
    group: str
    metric: str
    variant: str
    at_most: float
    against: str = PLAIN
    overhead: bool = False  # compare what the two variants add to plain, not their totals


def read(path: Path) -> dict[str, Any]:
    return tomllib.loads(path.read_text())


def split_flags(text: str, lib: Path = LIB) -> list[str]:
    """Split before filling in, because the folder's name may have spaces."""
    words = shlex.split(text)
    return [word.replace("{lib}", str(lib)).replace("{core}", UBSAN_CORE) for word in words]


def load_workloads() -> dict[str, Workload]:
    table = read(DRIVERS / "workloads.toml")
    return {name: Workload(name, **fields) for name, fields in table.items()}


def load_variants(lib: Path = LIB) -> dict[str, Variant]:
    return {
        name: Variant(
            name,
            split_flags(fields.get("flags", ""), lib),
            split_flags(fields.get("libraries", ""), lib),
            fields.get("on_request", False),
        )
        for name, fields in read(ROOT / "bench/variants.toml").items()
    }


def load_limits() -> list[Limit]:
    return [Limit(**fields) for fields in read(ROOT / "bench/limits.toml")["limits"]]
