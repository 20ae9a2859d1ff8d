// Lets a shared library's copy of the runtime find the program's. Symbols would not do: a program
// exports none to what it loads with dlopen, and a library may bind its own locally. So each copy
// leaves an ELF note that points to its entry.

#include "internal.h"
#include <dlfcn.h>
#include <stddef.h>
#include <string.h>
#include <sys/auxv.h>

struct Note {
  ElfW(Nhdr) header;
  char name[sizeof "obcheck"];
  int32_t to_entry;
};

__asm__(".pushsection .note.obcheck, \"a\", %note\n"
        ".balign 4\n"
        "own_note: .long 8, 4, 1\n"
        ".asciz \"obcheck\"\n"
        ".long __obcheck_own_entry - .\n"
        ".popsection");

extern const struct Note own_note __attribute__((visibility("hidden")));

static const ElfW(Phdr) * program_headers(void) {
  return (const ElfW(Phdr) *)getauxval(AT_PHDR); // NOLINT(performance-no-int-to-ptr)
}

static bool is_in_program(void) {
  return (const char *)&__ehdr_start + __ehdr_start.e_phoff == (const char *)program_headers();
}

// Notes are aligned to four bytes, and ours starts with twenty that are always the same.
static Entry *entry_in(const char *notes, size_t size) {
  for (size_t at = 0; at + sizeof own_note <= size; at += 4) {
    const struct Note *note = (const struct Note *)(notes + at);
    if (memcmp(note, &own_note, offsetof(struct Note, to_entry)) == 0)
      return (Entry *)((const char *)&note->to_entry + note->to_entry);
  }
  return NULL;
}

static Entry *search_program(void) {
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
      Entry *entry = entry_in(base + header->p_vaddr, header->p_memsz);
      if (entry)
        return entry;
    }
  }
  return __obcheck_own_entry;
}

// The entry of the program's copy, or of this one if the program has none.
Entry *__obcheck_program_entry(void) {
  static Entry *_Atomic known;
  Entry *entry = known;
  if (!entry)
    known = entry = is_in_program() ? __obcheck_own_entry : search_program();
  return entry;
}

// Keeps dlclose from unloading this copy, and says whether that worked.
bool __obcheck_stay_loaded(void) {
  if (is_in_program())
    return true;
  // To name dlopen would earn every static link a warning.
  void *(*open_library)(const char *, int) = dlsym(RTLD_DEFAULT, "dlopen");
  Dl_info library;
  return open_library && dladdr(&own_note, &library) &&
         open_library(library.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
}
