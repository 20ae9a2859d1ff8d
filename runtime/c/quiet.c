// Decides which sites may become quiet. The set holds addresses, so it must not keep a site whose
// library has been unloaded.

#include "internal.h"
#include <sys/auxv.h>

enum { PAGE = 4096 };

QuietSites *_Atomic __obcheck_quiet = &__obcheck_own_quiet;

// The code and constants of this program or library, and so all its sites, lie between these two.
static uintptr_t own_start(void) { return (uintptr_t)&__ehdr_start; }
static uintptr_t own_end(void) { return (uintptr_t)&__obcheck_quiet; }

void __obcheck_make_quiet(const unsigned char *site, Hits *hits) {
  uintptr_t address = (uintptr_t)site;
  __obcheck_quiet_insert(__obcheck_quiet, site, own_start() <= address && address < own_end(),
                         hits);
}

// The list of libraries starts with those that were loaded with the program, which stay. The
// dynamic linker is one of these, and whatever dlopen adds comes after it.
static int admit_if_lasting(struct dl_phdr_info *library, size_t size, void *dynamic_linker) {
  (void)size;
  if (library->dlpi_addr == *(uintptr_t *)dynamic_linker)
    return true;
  for (size_t index = 0; index < library->dlpi_phnum; index++) {
    const ElfW(Phdr) *segment = &library->dlpi_phdr[index];
    uintptr_t start = library->dlpi_addr + segment->p_vaddr, end = start + segment->p_memsz;
    if (segment->p_type == PT_LOAD && !(segment->p_flags & PF_W))
      __obcheck_quiet_admit(__obcheck_quiet, start & -PAGE, (end + PAGE - 1) & -PAGE);
  }
  return false;
}

void __obcheck_share_quiet(void) {
  if (__obcheck_is_in_program()) {
    // This serves libraries that have no copy of the runtime, or an older one.
    uintptr_t dynamic_linker = __obcheck_has_libc() ? getauxval(AT_BASE) : 0;
    if (dynamic_linker)
      dl_iterate_phdr(admit_if_lasting, &dynamic_linker);
    return;
  }
  QuietSites *governing = __obcheck_governing_quiet();
  if (governing != &__obcheck_own_quiet && __obcheck_quiet_admit(governing, own_start(), own_end()))
    __obcheck_quiet = governing;
}

void __obcheck_stop_sharing_quiet(void) {
  QuietSites *shared = __obcheck_quiet;
  __obcheck_quiet = &__obcheck_own_quiet;
  if (shared != &__obcheck_own_quiet)
    __obcheck_quiet_dismiss(shared, own_start(), own_end());
}
