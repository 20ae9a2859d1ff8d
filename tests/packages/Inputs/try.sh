# shellcheck shell=bash
# Usage: try.sh ROOT COMMANDS
#
# Runs the commands in an empty folder. They install obcheck and set `bin`. The example must then
# report, both through the command and through the CMake package.

set -euo pipefail
root=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
export XDG_CACHE_HOME=$work/cache
eval "$2"
PATH=$work/${bin:?}:$PATH

cp -r "$root/examples" .
for compiler in clang-19 clang-22; do
  for command in obcheck-cc 'obcheck-c++ -xc++'; do
    OBCHECK_CLANG=$compiler $command -O2 examples/overflow.c -o overflow
    OBCHECK_SEMANTIC=observe ./overflow 2>&1 | grep -F '[signed-integer-overflow]'
  done
done
echo 'int a[1], *volatile p = a; int main(void) { return p[1]; }' >overrun.c
obcheck cc -fsanitize=address -fuse-ld=lld overrun.c -o overrun
(./overrun || true) 2>&1 | grep -F '[address-sanitizer]'
CC=clang cmake -S examples -B out -DCMAKE_PREFIX_PATH="$(obcheck prefix)"
cmake --build out
out/overflow 2>&1 | grep -F '[signed-integer-overflow]'
diff -r "$root/include" "$(obcheck prefix)/include"
