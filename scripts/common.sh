# shellcheck shell=bash
# Sourced by the other scripts: where things are, and how to stop with a message.

set -euo pipefail

root=$(realpath "$(dirname "${BASH_SOURCE[0]}")/..")
llvm_major=22
version=$(sed -n 's/^version = "\(.*\)"$/\1/p' "$root/Cargo.toml")

# A relative folder is relative to the caller's folder, which the scripts leave.
build=$(realpath -m "${OBCHECK_BUILD_DIR:-$root/build}")
CARGO_TARGET_DIR=$(realpath -m "${CARGO_TARGET_DIR:-$root/target}")
export OBCHECK_BUILD_DIR=$build CARGO_TARGET_DIR root build version

# rustup puts cargo here, but a shell that is not a login shell may not know.
command -v cargo >/dev/null || PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin

die() {
  printf '%s: %s\n' "${0##*/}" "$*" >&2
  exit 1
}

# Prints the comment at the head of the running script.
usage() {
  sed -n '2,/^[^#]\|^$/s/^# \?//p' "$0"
}

bad_usage() {
  usage >&2
  exit 2
}

# Sets llvm_bin, or stops with the command that installs what the build needs.
find_llvm() {
  local config=llvm-config-$llvm_major found headers
  local remedy="Install it with:
    sudo apt-get install clang-$llvm_major llvm-$llvm_major-dev libclang-$llvm_major-dev make
or run scripts/setup, which also installs what the tests need."
  found=$("$config" --version 2>/dev/null) || die "LLVM $llvm_major is missing: cannot run $config. $remedy"
  [[ $found == "$llvm_major".* ]] || die "LLVM $llvm_major is needed, but $config is $found. $remedy"
  llvm_bin=$("$config" --bindir)
  headers=$("$config" --includedir)
  local file
  for file in "$llvm_bin/clang" "$headers/llvm/Plugins/PassPlugin.h" "$headers/clang/AST/Expr.h"; do
    [[ -e $file ]] || die "part of LLVM $llvm_major is missing: there is no $file. $remedy"
  done
}

# Installs the pinned Python packages of the tests and the linters into $build/venv.
install_python_packages() {
  local venv=$build/venv pins=$root/scripts/requirements.txt
  cmp -s "$pins" "$venv/pins" && return
  python3 -m venv --clear "$venv" || die "Python's venv module is missing. Run scripts/setup."
  "$venv/bin/pip" install --quiet --disable-pip-version-check --requirement "$pins"
  cp "$pins" "$venv/pins"
}

case ${1-} in -h | --help) usage && exit ;; esac
