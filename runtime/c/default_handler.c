// Alone in its archive member, so that it is linked only if the program has no handler.

#include <obcheck.h>

__attribute__((weak)) void obcheck_handle_violation(const obcheck_violation *violation) {
  obcheck_default_handler(violation);
}
