// What the program may define for UBSan. Only libobcheck_ubsan.a has this member.

#include "internal.h"

__attribute__((weak)) const char *__ubsan_default_options(void);
__attribute__((weak)) int LLVMFuzzerRunDriver(int *, char ***, int (*)(const uint8_t *, size_t));

// For `obcheck inspect`: the semantic of what nothing else decides.
OBCHECK_IN_DEFAULTS static const char otherwise[] = "otherwise=observe";

const char *__obcheck_ubsan_defaults(void) {
  const char *options = __ubsan_default_options ? __ubsan_default_options() : NULL;
  return options ? options : "";
}

bool __obcheck_is_fuzzer(void) { return LLVMFuzzerRunDriver; }
