#include <obcheck.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

inline bool faulty() { return getenv("FAULTY"); }

// Hides a value from the optimiser, and keeps it from being dropped.
template <class T> T opaque(T value) {
  volatile T copy = value;
  return copy;
}

// NOLINTNEXTLINE(misc-definitions-in-headers): each program is a single file.
void obcheck_handle_violation(const obcheck_violation *violation) {
  const char *identifier = obcheck_violation_identifier(violation);
  write(1, identifier, strlen(identifier));
  obcheck_default_handler(violation);
  _exit(1);
}
