// A member of its own, which stays in the archive if the program defines the hook.

#include "bridge.h"

__attribute__((visibility("hidden"))) const char __obcheck_print_hook = 0;

void __sanitizer_on_print(const char *text) { __obcheck_sanitizer_printed(text); }
