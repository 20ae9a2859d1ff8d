# shellcheck shell=bash
# Sourced by the other scripts: where things are, and how to stop with a message.

set -euo pipefail

root=$(realpath "$(dirname "${BASH_SOURCE[0]}")/..")
# obcheck builds for each of these versions of LLVM. The tests and the linters use the first.
llvm_majors=(22 21 20 19)
llvm_major=${llvm_majors[0]}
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

# Prints what the LLVM of this llvm-config lacks for building obcheck, if anything.
llvm_problem() {
  local found file
  found=$("$1" --version 2>/dev/null) || { echo "cannot run $1" && return; }
  [[ " ${llvm_majors[*]} " == *" ${found%%.*} "* ]] || { echo "$1 is version $found" && return; }
  for file in "$("$1" --bindir)/clang" "$("$1" --includedir)"/{llvm/Passes/PassBuilder.h,clang/AST/Expr.h}; do
    [[ -e $file ]] || { echo "there is no $file" && return; }
  done
}

# Finds the versions of LLVM to build for. Sets llvm_configs, whose keys are the versions, and
# llvm_bin for the newest.
find_llvms() {
  local candidates config problem found
  local remedy="obcheck needs Clang ${llvm_majors[-1]} to $llvm_major, with its headers. Run scripts/setup, or:
    sudo apt-get install clang-$llvm_major llvm-$llvm_major-dev libclang-$llvm_major-dev make cmake"
  IFS=: read -ra candidates <<<"${OBCHECK_LLVM-}"
  ((${#candidates[@]})) || candidates=("${llvm_majors[@]/#/llvm-config-}" llvm-config)
  llvm_configs=()
  for config in "${candidates[@]}"; do
    problem=$(llvm_problem "$config")
    if [[ -z $problem ]]; then
      found=$("$config" --version)
      : "${llvm_configs[${found%%.*}]:=$("$config" --bindir)/llvm-config}"
    elif [[ -n ${OBCHECK_LLVM-} ]]; then
      die "OBCHECK_LLVM: $problem. $remedy"
    fi
  done
  ((${#llvm_configs[@]})) || die "$(llvm_problem "${candidates[0]}"). $remedy"
  # shellcheck disable=SC2034 # The callers use it.
  llvm_bin=${llvm_configs[-1]%/*}
}

# Sets llvm_bin for the version that the tests and the linters use.
find_test_llvm() {
  OBCHECK_LLVM=llvm-config-$llvm_major find_llvms
}

# Prints the versions of Clang that the prefix has plugins for, newest first.
plugin_versions() {
  find "$1/lib" -maxdepth 1 -name 'libobcheck-[0-9]*.so' -printf '%f\n' | tr -cd '0-9\n' | sort -rn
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
