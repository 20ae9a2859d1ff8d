# Usage: levels.sh PYTHON ROOT SOURCE PROGRAM COMPILER...
python=$1 root=$2 source=$3 program=$4
shift 4
for level in -O0 -O2 "-O2 -fplugin-arg-obcheck-verify"; do
  echo "at $level"
  "$@" $level -w -fplugin-arg-obcheck-semantic=objects=deferred "$source" -lobcheck_observe -o "$program"
  "$program" >"$program.out" 2>&1 || { cat "$program.out" && false; }
  "$python" "$root/tests/tools/reports.py" "$source" <"$program.out"
done
