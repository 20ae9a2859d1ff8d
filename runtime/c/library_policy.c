// All that differs between the archives: "observe" in libobcheck_observe.a, and so on.

#include <obcheck.h>

#ifndef LIBRARY_POLICY
#define LIBRARY_POLICY ""
#endif

__attribute__((visibility("hidden"))) const char __obcheck_library_policy[] = LIBRARY_POLICY;

// This tells `obcheck inspect` that the runtime is linked, and with which policy.
OBCHECK_IN_DEFAULTS static const char library[] = "library=" LIBRARY_POLICY;

// This member is always linked, so a shared library's OBCHECK_POLICY never becomes the program's.
__attribute__((weak)) const char __obcheck_link_policy[] = "";
