// Lets a shared library's copy of the runtime find the program's. Symbols would not do: a program
// exports none to what it loads with dlopen, and a library may bind its own locally. So each copy
// leaves an ELF note that points to its dispatcher.

#include "internal.h"
#include <dlfcn.h>
#include <stddef.h>
#include <sys/auxv.h>

struct Note {
  ElfW(Nhdr) header;
  char name[sizeof "obcheck"];
  int32_t to_dispatcher;
};

__asm__(".pushsection .note.obcheck, \"a\", %note\n"
        ".balign 4\n"
        "own_note: .long 8, 4, 1\n"
        ".asciz \"obcheck\"\n"
        ".long __obcheck_dispatch - .\n"
        ".popsection");

extern const struct Note own_note __attribute__((visibility("hidden")));

static const ElfW(Phdr) * program_headers(void) {
  return (const ElfW(Phdr) *)getauxval(AT_PHDR); // NOLINT(performance-no-int-to-ptr)
}

static bool is_in_program(void) {
  return !__obcheck_has_libc() || !&__ehdr_start ||
         (const char *)&__ehdr_start + __ehdr_start.e_phoff == (const char *)program_headers();
}

static bool is_ours(const struct Note *note) {
  for (size_t at = 0; at < offsetof(struct Note, to_dispatcher); at++)
    if (((const char *)note)[at] != ((const char *)&own_note)[at])
      return false;
  return true;
}

// Notes are aligned to four bytes, and ours starts with twenty that are always the same.
static Dispatcher *dispatcher_in(const char *notes, size_t size) {
  for (size_t at = 0; at + sizeof own_note <= size; at += 4) {
    const struct Note *note = (const struct Note *)(notes + at);
    if (is_ours(note))
      return (Dispatcher *)((const char *)&note->to_dispatcher + note->to_dispatcher);
  }
  return NULL;
}

static Dispatcher *search_program(void) {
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
      Dispatcher *dispatcher = dispatcher_in(base + header->p_vaddr, header->p_memsz);
      if (dispatcher)
        return dispatcher;
    }
  }
  return __obcheck_dispatch;
}

// The dispatcher of the program's copy, or of this one if the program has none.
Dispatcher *__obcheck_program_dispatcher(void) {
  static Dispatcher *_Atomic known;
  Dispatcher *dispatcher = known;
  if (!dispatcher)
    known = dispatcher = is_in_program() ? __obcheck_dispatch : search_program();
  return dispatcher;
}

// Keeps dlclose from unloading this copy, and says whether that worked.
bool __obcheck_stay_loaded(void) {
  if (is_in_program())
    return true;
  // A direct reference to dlopen would make every static link warn.
  void *(*open_library)(const char *, int) = dlsym(RTLD_DEFAULT, "dlopen");
  Dl_info library;
  return open_library && dladdr(&own_note, &library) &&
         open_library(library.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
}
