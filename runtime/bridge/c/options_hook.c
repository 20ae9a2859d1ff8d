// Even code that is compiled to recover stops at AddressSanitizer's first finding. This leaves
// that choice to the semantic. It stays in the archive if the program defines the hook.

__attribute__((visibility("hidden"))) const char __obcheck_options_hook = 0;

const char *__asan_default_options(void) { return "halt_on_error=0"; }
