// What the parts of one copy of the runtime know of each other. A program and each of its shared
// libraries may have a copy, so these names stay inside the file that they are linked into.

#ifndef OBCHECK_INTERNAL_H
#define OBCHECK_INTERNAL_H

#include <elf.h>
#include <link.h>
#include <obcheck.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

// `RawViolation` in record.rs has the same layout.
struct obcheck_violation {
  const unsigned char *site;
  uint64_t words[2];
  char *comment;
  size_t comment_capacity;
  const void *return_address;
  const char *caller;
  uint64_t hits;
  unsigned char semantic;
};

// Return addresses, from the checked code's on. `Frames` in exports.rs has the same layout.
typedef struct {
  void *const *first;
  size_t count;
} Frames;

// How often a place has been violated.
typedef struct Hits Hits;

typedef void Entry(const unsigned char *site, uint64_t first, uint64_t second);
Entry __obcheck_violation, __obcheck_violation_throwing;

typedef void Dispatcher(const unsigned char *site, uint64_t first, uint64_t second, bool may_throw);

// The sites at which nothing more will happen. quiet.rs defines it.
typedef struct QuietSites QuietSites;
// The set of the first copy that exports its runtime.
QuietSites *__obcheck_exported_quiet(void);

// What the suppressions say about a violation. `Suppression` in exports.rs has the same values.
typedef enum __attribute__((packed)) {
  NOT_SUPPRESSED,
  SUPPRESSED_PLACE,
  // Another object at the same place may still be reported.
  SUPPRESSED_OBJECT,
  // There is no telling until `__obcheck_examine_call` has seen the place.
  DEPENDS_ON_CALL
} Suppression;

#pragma GCC visibility push(hidden)

// The linker's name for the start of this program or library. Firmware may not load that.
extern const ElfW(Ehdr) __ehdr_start __attribute__((weak));

// system.c
// Whether the runtime's constructor has been called.
extern _Atomic bool __obcheck_has_started;
bool __obcheck_has_libc(void);
// False without the C library, and while the resolver of an ifunc runs in a static program.
bool __obcheck_has_thread_storage(void);
// Whether the link has defined a weak symbol that is hidden.
bool __obcheck_is_defined(const volatile void *address);
// If the text starts with the name and then `end`, returns what follows those.
const char *__obcheck_after_name(const char *text, const char *name, char end);
// Returns null if the environment variable is not set, or if the program is set-uid or set-gid.
const char *__obcheck_variable(const char *name);
// Returns what OBCHECK_DEFAULT gives for the variable, or null.
const char *__obcheck_default(const char *name);
// MemorySanitizer does not see the runtime's stores, and may think them uninitialised.
void __obcheck_mark_initialised(const void *start, size_t size);
int *__obcheck_errno(void);
ssize_t __obcheck_write(int descriptor, const void *bytes, size_t count);
// Returns `abort`, or null if there is none. If that cannot run yet, this raises the signal itself.
void (*__obcheck_way_to_abort(void))(void);

// kernel.c: returns -1 and sets the runtime's errno on failure, as `syscall` does.
long __obcheck_syscall(long number, long first, long second, long third, long fourth, long fifth);

// dispatch.c: this copy's entry, whichever copy the public name leads to.
Entry __obcheck_own_entry;
Dispatcher __obcheck_dispatch;
// Does what the site's semantic asks short of ending the program, and returns that semantic.
obcheck_semantic __obcheck_handle(const unsigned char *site, uint64_t first, uint64_t second,
                                  bool may_throw, const void *return_address);
_Noreturn void __obcheck_abort(void);
// Ends the program if the semantic does.
void __obcheck_conclude(obcheck_semantic semantic);

// default_handler.c: the same function as `obcheck_handle_violation`, unless that is replaced.
void __obcheck_stock_handler(const obcheck_violation *violation);

// quiet.c
// The set that this copy uses: its own, or that of the copy which governs it.
extern QuietSites *_Atomic __obcheck_quiet;
// Lets the sites of libraries into the governing copy's set. It is for the constructor.
void __obcheck_share_quiet(void);
// Each repeat is then added to the hits, unless that is null.
void __obcheck_make_quiet(const unsigned char *site, Hits *hits);
void __obcheck_stop_sharing_quiet(void);

// handler.c
bool __obcheck_has_own_handler(void);
void __obcheck_call_handler(const obcheck_violation *violation, bool may_throw);

// copies.c
bool __obcheck_is_in_program(void);
Dispatcher *__obcheck_program_dispatcher(void);
QuietSites *__obcheck_governing_quiet(void);
bool __obcheck_stay_loaded(void);

// exit_code.c
// Returns whether the variable is set.
bool __obcheck_watch_exit(void);
void __obcheck_note_violation(void);

// start.c
void __obcheck_start(void);

// stack.c
// The return address in the checked code, or null if the stack cannot be unwound that far.
const void *__obcheck_find_call(const obcheck_violation *violation);
// For a violation in a system header. Returns whether a suppression names the caller.
bool __obcheck_find_caller(obcheck_violation *violation);
// Whether the stack shows that dlclose has called.
bool __obcheck_is_in_dlclose(void);

// ubsan.c
const char *__obcheck_ubsan_defaults(void);
bool __obcheck_is_fuzzer(void);

// exports.rs
_Noreturn void __obcheck_refuse_exception(void);
uint32_t __obcheck_process_id(void);
bool __obcheck_wants_stack(void);
bool __obcheck_has_log(void);
bool __obcheck_is_in_system_header(const obcheck_violation *violation);
bool __obcheck_set_caller(obcheck_violation *violation, Frames frames);
Hits *__obcheck_count_hit(obcheck_violation *violation);
void __obcheck_report(const obcheck_violation *violation, Frames frames);
// Brings the hits in the log up to date, when the process is about to end.
void __obcheck_log_hits(void);
void __obcheck_after_fork(void);
bool __obcheck_has_memory(void);
// Nothing of this copy may run afterwards.
void __obcheck_release_memory(void);
unsigned char __obcheck_read_exit_code(void);
bool __obcheck_needs_unwinder(void);
Suppression __obcheck_suppression(const obcheck_violation *violation);
void __obcheck_examine_call(const obcheck_violation *violation, const void *return_address);
unsigned char __obcheck_semantic_at(const obcheck_violation *violation, bool is_suppressed);
bool __obcheck_has_varying_fault(const obcheck_violation *violation);
// Returns unless this runtime stands in for UBSan's, and that would not abort.
void __obcheck_exit_as_ubsan(void);
void __obcheck_announce(bool has_checks, bool has_own_handler);
extern QuietSites __obcheck_own_quiet;
// Returns false unless the site is quiet.
bool __obcheck_quiet_count_repeat(QuietSites *quiet, const unsigned char *site);
// Does nothing unless the site is this copy's own, or lies in a range that has been admitted.
void __obcheck_quiet_insert(QuietSites *quiet, const unsigned char *site, bool is_own, Hits *hits);
bool __obcheck_quiet_admit(QuietSites *quiet, uintptr_t start, uintptr_t end);
// Undoes the admission of the range, and forgets its sites.
void __obcheck_quiet_dismiss(QuietSites *quiet, uintptr_t start, uintptr_t end);

#pragma GCC visibility pop

#endif
