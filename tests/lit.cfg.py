"""Configures lit for the suites in this folder. They test what scripts/build last made."""

import os
import platform
import shlex
import subprocess
import sys
from pathlib import Path

import lit.formats

tests = Path(__file__).resolve().parent
build = Path(os.environ.get("OBCHECK_BUILD_DIR") or tests.parent / "build").resolve()
llvm_bin = Path(subprocess.check_output(["llvm-config-22", "--bindir"], text=True).strip())

config.name = "obcheck"
config.test_format = lit.formats.ShTest()
config.suffixes = [".c", ".cpp", ".ll", ".test"]
config.excludes = ["conformance", "Inputs"]
config.test_source_root = str(tests)
config.test_exec_root = str(build / "tests")
config.environment["PATH"] = os.pathsep.join(
    [str(build / "bin"), str(llvm_bin), os.environ["PATH"]]
)
# For the tests that run a script or a trial.
config.environment["OBCHECK_BUILD_DIR"] = str(build)
# For the tests that run Cargo.
for name, value in os.environ.items():
    if name.startswith(("CARGO_HOME", "RUSTUP_")):
        config.environment[name] = value
config.environment["HOME"] = str(Path.home())


def quoted(path: Path | str) -> str:
    return shlex.quote(str(path))


clang, clangxx = quoted(llvm_bin / "clang"), quoted(llvm_bin / "clang++")
plugin, lib = quoted(build / "lib/libobcheck.so"), quoted(build / "lib")
include = quoted(build / "include")
checked = (
    f"--start-no-unused-arguments -fpass-plugin={plugin} -I{include} -L{lib}"
    " -fverify-intermediate-code --end-no-unused-arguments"
)

# lit replaces these in order, so a name comes before any that is its prefix.
config.substitutions += [
    ("%clangxx", clangxx),
    ("%clang", clang),
    ("%obcc", f"{clang} {checked}"),
    ("%obcxx", f"{clangxx} {checked}"),
    ("%opt", f"{quoted(llvm_bin / 'opt')} -load-pass-plugin={plugin}"),
    ("%plugin", plugin),
    ("%lib", lib),
    ("%include", include),
    ("%prefix", quoted(build)),
    ("%root", quoted(tests.parent)),
    ("%python", quoted(sys.executable)),
    ("%reports", f"{quoted(sys.executable)} {quoted(tests / 'tools/reports.py')}"),
    ("%policy=", "-fplugin-arg-obcheck-semantic="),
]

# lit does not quote its own paths.
if any(quoted(folder) != str(folder) for folder in (tests, build)):
    config.substitutions += [(rf"{name}\b", f"'{name}'") for name in ("%s", "%S", "%t")]

config.available_features.add(platform.machine())
config.available_features |= {"slow"} & set(lit_config.params)
config.available_features |= {"avx2", "avx512f"} & set(Path("/proc/cpuinfo").read_text().split())

# Only root can give a file to another group, and some mounts and containers ignore the bit.
may_gain_privileges = "NoNewPrivs:\t1" not in Path("/proc/self/status").read_text()
if os.geteuid() == 0 and may_gain_privileges and not os.statvfs(build).f_flag & os.ST_NOSUID:
    config.available_features.add("set-gid")
