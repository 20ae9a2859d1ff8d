// A static link takes from the C library only what something refers to strongly, as this does.
// Freestanding code defines `__obcheck_libc` itself, which leaves this member in its archive.

#include "libc.h"

__asm__(".weak __obcheck_libc, __obcheck_hosted\n"
        ".hidden __obcheck_libc, __obcheck_hosted\n"
        ".set __obcheck_libc, 1\n"
        ".set __obcheck_hosted, 1");

#define REQUIRE(function) __asm__(".globl " #function);
EACH_BASIC_FUNCTION(REQUIRE)
EACH_HOSTED_FUNCTION(REQUIRE)
