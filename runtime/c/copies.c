// Lets a shared library's copy of the runtime find the program's. Symbols would not do: a program
// exports none to what it loads with dlopen, and a library may bind its own locally. So each copy
// leaves ELF notes that point to its dispatcher and to its quiet sites.

#include "internal.h"
#include <dlfcn.h>
#include <stddef.h>
#include <sys/auxv.h>

struct Note {
  ElfW(Nhdr) header;
  char name[sizeof "obcheck"];
  int32_t to_target;
};

#define NOTE(name, type, target)                                                                   \
  __asm__(".pushsection .note.obcheck, \"a\", %note\n"                                             \
          ".balign 4\n" #name ": .long 8, 4, " #type "\n"                                          \
          ".asciz \"obcheck\"\n"                                                                   \
          ".long " #target " - .\n"                                                                \
          ".popsection");                                                                          \
  extern const struct Note name __attribute__((visibility("hidden")))

NOTE(dispatcher_note, 1, __obcheck_dispatch);
NOTE(quiet_note, 2, __obcheck_own_quiet);

static const ElfW(Phdr) * program_headers(void) {
  return (const ElfW(Phdr) *)getauxval(AT_PHDR); // NOLINT(performance-no-int-to-ptr)
}

bool __obcheck_is_in_program(void) {
  return !__obcheck_has_libc() || !&__ehdr_start ||
         (const char *)&__ehdr_start + __ehdr_start.e_phoff == (const char *)program_headers();
}

static bool is_like(const struct Note *note, const struct Note *model) {
  for (size_t at = 0; at < offsetof(struct Note, to_target); at++)
    if (((const char *)note)[at] != ((const char *)model)[at])
      return false;
  return true;
}

// Notes are aligned to four bytes, and each of ours starts with twenty that are always the same.
static void *target_in(const char *notes, size_t size, const struct Note *model) {
  for (size_t at = 0; at + sizeof *model <= size; at += 4) {
    const struct Note *note = (const struct Note *)(notes + at);
    if (is_like(note, model))
      return (char *)&note->to_target + note->to_target;
  }
  return NULL;
}

// What the program's note of the model's type points to, or null if it has none.
static void *search_program(const struct Note *model) {
  const ElfW(Phdr) *headers = program_headers();
  const char *base = NULL;
  bool has_base = false;
  for (size_t index = 0, count = getauxval(AT_PHNUM); index < count; index++) {
    const ElfW(Phdr) *header = &headers[index];
    // ELF puts this header before those of all that is loaded.
    if (header->p_type == PT_PHDR) {
      base = (const char *)headers - header->p_vaddr;
      has_base = true;
    } else if (header->p_type == PT_NOTE && has_base) {
      void *target = target_in(base + header->p_vaddr, header->p_memsz, model);
      if (target)
        return target;
    }
  }
  return NULL;
}

// The dispatcher of the program's copy, or of this one if the program has none.
Dispatcher *__obcheck_program_dispatcher(void) {
  static Dispatcher *_Atomic known;
  Dispatcher *dispatcher = known;
  if (dispatcher)
    return dispatcher;
  dispatcher = __obcheck_is_in_program() ? NULL : (Dispatcher *)search_program(&dispatcher_note);
  return known = dispatcher ? dispatcher : __obcheck_dispatch;
}

QuietSites *__obcheck_exported_quiet(void) { return &__obcheck_own_quiet; }

// A library finds the set by the way that its violations take: the program's note, or else a
// symbol.
QuietSites *__obcheck_governing_quiet(void) {
  QuietSites *in_program = search_program(&quiet_note);
  // The pointer is volatile, or the compiler would inline this copy's function.
  QuietSites *(*volatile exported)(void) = __obcheck_exported_quiet;
  return in_program ? in_program : exported();
}

// Keeps dlclose from unloading this copy, and says whether that worked.
bool __obcheck_stay_loaded(void) {
  if (__obcheck_is_in_program())
    return true;
  // A direct reference to dlopen would make every static link warn.
  void *(*open_library)(const char *, int) = dlsym(RTLD_DEFAULT, "dlopen");
  Dl_info library;
  return open_library && dladdr(&dispatcher_note, &library) &&
         open_library(library.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
}
