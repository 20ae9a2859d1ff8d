// Alone in its archive member, so that it is linked only if the program has no OBCHECK_POLICY.

#include <obcheck.h>

__attribute__((weak)) OBCHECK_POLICY("");
