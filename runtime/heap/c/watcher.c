// Finds out whether the tables in ../src/ see each block go, whoever frees it. They do not if the
// program has its own allocator, or is static or sanitized. Only the local objects are then known.

#include <dlfcn.h>
#include <errno.h>
#include <linux/futex.h>
#include <malloc.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#pragma weak dladdr
#pragma weak dlsym
extern char __libc_single_threaded __attribute__((weak));
extern char *__libc_stack_end __attribute__((weak));

#pragma GCC visibility push(hidden)

extern const char __ehdr_start[], _end[];

// ../src/exports.rs
void __obcheck_heap_remember(const void *address, uint8_t origin, const void *layout,
                             uint32_t count, const void *frame);
void __obcheck_heap_forget(const void *address);
void __obcheck_heap_forget_block(const void *block);
void __obcheck_heap_forget_all(void);
void __obcheck_heap_announce(const void *block, size_t size, const char *place);
void *__obcheck_heap_exchange(void *block, bool is_only_thread);
const char *__obcheck_heap_place_of(const void *address);
uint64_t __obcheck_heap_ask(const void *address, uint8_t question, uint64_t class, uint64_t size);

// Checked code refers to this name, which brings the member into the link.
const char __obcheck_heap_watcher = 0;

// A library's constructor may have started threads before `start` runs.
static atomic_bool has_started, is_watched, has_seen_free, has_seen_realloc;

bool __obcheck_heap_is_watched(void) { return is_watched; }

// Whether the address is misaligned, or lies in the program's image or on the main thread's stack.
bool __obcheck_heap_is_no_block(const char *address) {
  enum { LEAST_ALIGNMENT = 8, LEAST_STACK_GAP = 128 << 20 };
  const char *frame = __builtin_frame_address(0);
  bool is_main_thread =
      &__libc_stack_end && (uintptr_t)(__libc_stack_end - frame) < LEAST_STACK_GAP;
  return (uintptr_t)address % LEAST_ALIGNMENT || (__ehdr_start <= address && address < _end) ||
         (is_main_thread && frame <= address && address < __libc_stack_end);
}

// Asks the kernel to compare the word and then to wake and move no waiter, which changes nothing.
bool __obcheck_heap_is_readable(const uint32_t *address) {
  int before = errno;
  bool is_bad = syscall(SYS_futex, address, FUTEX_CMP_REQUEUE_PRIVATE, 0, 0, address, 0) < 0 &&
                errno == EFAULT;
  errno = before;
  return !is_bad;
}

#pragma GCC visibility pop

static void *before_free(void *block) {
  if (__builtin_expect(!is_watched, false)) {
    if (!has_seen_free)
      has_seen_free = true;
    return block;
  }
  bool is_only_thread = &__libc_single_threaded && __libc_single_threaded;
  return block ? __obcheck_heap_exchange(block, is_only_thread) : NULL;
}

static void before_realloc(void *block) {
  if (is_watched)
    __obcheck_heap_forget_block(block);
  else if (!has_seen_realloc)
    has_seen_realloc = true;
}

static const void *module_of(const void *function) {
  Dl_info module;
  return dladdr(function, &module) ? module.dli_fbase : NULL;
}

// `.preinit_array` would be earlier, but GNU ld refuses it if `main` lies in a shared library.
__attribute__((constructor(101))) static void start(void) {
  if (atomic_exchange(&has_started, true))
    return;
  if (!dlsym || !dladdr || dlsym(RTLD_DEFAULT, "free") != free)
    return;
  const void *allocator = module_of(dlsym(RTLD_NEXT, "free"));
  if (!allocator || module_of(malloc) != allocator || module_of(malloc_usable_size) != allocator)
    return;
  // A tool such as Valgrind takes the calls only at run time.
  has_seen_free = has_seen_realloc = false;
  void *volatile block = realloc(NULL, 1);
  free(block);
  is_watched = has_seen_free && has_seen_realloc;
}

// Returns how many bytes the block has, or 0 if that is unknown. `size` is 0 for one from `malloc`.
static size_t announce(void *block, size_t size, const char *place) {
  if (!is_watched)
    return size;
  // The C library would crash on what is no block.
  if (__obcheck_heap_is_no_block(block))
    return 0;
  size = size ? size : malloc_usable_size(block);
  __obcheck_heap_announce(block, size, place);
  return size;
}

// Whether the function is the C++ library's own, whose `operator delete` calls `free`.
static bool is_stock(const void *function) {
  // The constructor of a checked library comes first, and keeps the answer.
  start();
  Dl_info module;
  return is_watched && dladdr(function, &module) &&
         (strstr(module.dli_fname, "/libstdc++.so") || strstr(module.dli_fname, "/libc++"));
}

// `Watcher` in pass/support/Heap.h has the same layout.
const struct {
  __typeof__(__obcheck_heap_remember) *remember;
  __typeof__(__obcheck_heap_forget) *forget;
  __typeof__(__obcheck_heap_forget_all) *forget_all;
  __typeof__(__obcheck_heap_ask) *ask;
  __typeof__(__obcheck_heap_place_of) *place_of;
  __typeof__(announce) *announce;
  __typeof__(is_stock) *is_stock;
  __typeof__(before_free) *before_free;
  __typeof__(before_realloc) *before_realloc;
  __typeof__(free) *free;
} __obcheck_v1_heap = {__obcheck_heap_remember,
                       __obcheck_heap_forget,
                       __obcheck_heap_forget_all,
                       __obcheck_heap_ask,
                       __obcheck_heap_place_of,
                       announce,
                       is_stock,
                       before_free,
                       before_realloc,
                       free};
