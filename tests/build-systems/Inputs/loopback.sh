# shellcheck shell=bash
# Sourced by the tests of launchers, which start a server on this machine.

free_port() {
  python3 -c 'import socket; print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])'
}

# Compiles with the launcher and without, and compares the objects.
same_as_local() {
  local launcher=$1
  shift
  "$launcher" "$@" -o launched.o
  "$@" -o local.o
  cmp launched.o local.o
}
