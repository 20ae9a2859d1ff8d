// Stands before the C library's `free` and `realloc`, and shows the heap watcher each block that
// goes.
//
// The definitions are weak, so a program with its own allocator keeps that. They cannot lie in the
// runtime's archive: a linker would take them from there for every program that calls `free`.

#include "Heap.h"
#include "System.h"

extern "C" {
void *dlsym(void *Scope, const char *Name);
[[gnu::weak]] void __wrap_free(void *Block);
[[gnu::weak]] void *__wrap_realloc(void *Block, Word Size);

[[gnu::visibility("hidden")]] inline void (*__obcheck_v1_next_free)(void *);
[[gnu::visibility("hidden")]] inline void *(*__obcheck_v1_next_realloc)(void *, Word);
// A thread-local flag would keep an object without -fPIC out of a shared library.
[[gnu::visibility("hidden")]] inline void *volatile __obcheck_v1_searching_thread;
}

/// Returns false while the search itself frees something, which is then lost. Threads that search
/// at once find the same.
SUPPORT __attribute__((noinline, constructor(101))) bool __obcheck_v1_find_allocator() {
  if (__obcheck_v1_searching_thread != __builtin_thread_pointer()) {
    __obcheck_v1_searching_thread = __builtin_thread_pointer();
    void *Next = reinterpret_cast<void *>(-1L); // NOLINT(*-int-to-ptr)
    __obcheck_v1_next_realloc = reinterpret_cast<void *(*)(void *, Word)>(dlsym(Next, "realloc"));
    __obcheck_v1_next_free = reinterpret_cast<void (*)(void *)>(dlsym(Next, "free"));
  }
  return __obcheck_v1_next_free;
}

extern "C" [[gnu::weak]] void free(void *Block) {
  if (watcher())
    Block = watcher()->BeforeFree(Block);
  if (Block && (__obcheck_v1_next_free || __obcheck_v1_find_allocator()))
    __obcheck_v1_next_free(Block);
}

extern "C" [[gnu::weak]] void *realloc(void *Block, Word Size) {
  if (watcher())
    watcher()->BeforeRealloc(Block);
  bool IsFound = __obcheck_v1_next_realloc || __obcheck_v1_find_allocator();
  return IsFound ? __obcheck_v1_next_realloc(Block, Size) : nullptr;
}

// GNU ld's `--wrap` leaves alone the calls in an object that defines the function. So the pass
// sends those here.
SUPPORT void __obcheck_v1_call_free(void *Block) { (__wrap_free ? __wrap_free : free)(Block); }

SUPPORT void *__obcheck_v1_call_realloc(void *Block, Word Size) {
  return (__wrap_realloc ? __wrap_realloc : realloc)(Block, Size);
}
