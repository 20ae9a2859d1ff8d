"""The ways to compile a project."""

import hashlib
from dataclasses import dataclass

from ..tools import BUILD, CLANG, CLANGXX, OBCHECK_CC, OBCHECK_CXX, VERIFY_IR, VERIFY_PROOFS


@dataclass(frozen=True)
class Variant:
    name: str
    cc: str
    cxx: str
    flags: str

    def identity(self) -> str:
        """It changes whenever a build would have to be repeated."""
        digest = hashlib.sha256(self.flags.encode())
        if self.cc == OBCHECK_CC:
            for file in ("lib/libobcheck.so", "lib/libobcheck_rt.a", "bin/obcheck"):
                digest.update((BUILD / file).read_bytes())
        return digest.hexdigest()


PLAIN = Variant("plain", CLANG, CLANGXX, "-O2")
# The lowest level at which it has all its checks.
UBSAN = Variant("ubsan", CLANG, CLANGXX, "-O1 -fsanitize=undefined")
DEFAULT = Variant("default", OBCHECK_CC, OBCHECK_CXX, f"-O2 {VERIFY_IR} {VERIFY_PROOFS}")
OBJECTS = Variant(
    "objects", OBCHECK_CC, OBCHECK_CXX, f"-O2 {VERIFY_IR} --semantic=objects=deferred"
)
# The build for UBSan, with nothing changed but the compiler.
AS_UBSAN = Variant("as-ubsan", OBCHECK_CC, OBCHECK_CXX, f"{UBSAN.flags} --as-ubsan")
CHECKED = {variant.name: variant for variant in (DEFAULT, OBJECTS, AS_UBSAN)}
