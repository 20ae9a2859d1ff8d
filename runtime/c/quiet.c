// Remembers sites at which nothing more will happen, so that a repeat costs next to nothing.

#include "internal.h"
#include <stdatomic.h>

// x86_64.S calls in here before it has saved any vector register or aligned the stack.
#ifdef __x86_64__
#pragma clang attribute push(__attribute__((target("general-regs-only"))), apply_to = function)
#endif

// Each slot holds a site's distance from the start of this program or library. Sites of other
// libraries are left out, because after dlclose new sites may take their addresses.
enum { SLOTS = 31 };
static _Atomic uint32_t slots[SLOTS];

static uintptr_t offset_of(const volatile void *address) {
  return (uintptr_t)address - (uintptr_t)&__ehdr_start;
}

bool __obcheck_is_quiet(const unsigned char *site) {
  uintptr_t offset = offset_of(site);
  return atomic_load_explicit(&slots[(uint32_t)offset % SLOTS], memory_order_relaxed) == offset;
}

void __obcheck_make_quiet(const unsigned char *site) {
  static volatile char after_all_constants = 1;
  uintptr_t offset = offset_of(site);
  if (offset < offset_of(&after_all_constants) && offset <= UINT32_MAX)
    atomic_store_explicit(&slots[(uint32_t)offset % SLOTS], offset, memory_order_relaxed);
}

void __obcheck_forget_quiet(void) {
  for (size_t slot = 0; slot < SLOTS; slot++)
    atomic_store_explicit(&slots[slot], 0, memory_order_relaxed);
}

#ifdef __x86_64__
#pragma clang attribute pop
#endif
