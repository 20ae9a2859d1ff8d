// Takes the return addresses for a report. That must happen before Rust is entered, whose code
// goes without unwind tables for their size.

#include "internal.h"
#include <dlfcn.h>
#include <execinfo.h>
#include <unwind.h>

enum { MOST_FRAMES = 64, FRAMES_TO_CALL = 14 };

// Every C++ program has these.
#pragma weak _Unwind_Backtrace
#pragma weak _Unwind_GetIP

typedef struct {
  void **next, **end;
} Room;

static _Unwind_Reason_Code add_frame(struct _Unwind_Context *frame, void *argument) {
  Room *room = argument;
  *room->next = (void *)_Unwind_GetIP(frame); // NOLINT(performance-no-int-to-ptr)
  if (!*room->next)
    return _URC_END_OF_STACK;
  return ++room->next != room->end ? _URC_NO_REASON : _URC_END_OF_STACK;
}

// Prefers the program's own unwinder, since any violation in a system header needs one.
static int take_frames(void **frames, int most) {
  if (!__obcheck_has_thread_storage())
    return 0;
  if (!_Unwind_Backtrace || !_Unwind_GetIP)
    return backtrace(frames, most);
  Room room = {frames, frames + most};
  _Unwind_Backtrace(add_frame, &room);
  return (int)(room.next - frames);
}

// Whether this is where an x86-64 entry returns to: a marker that holds this address.
static bool is_marker_of(const unsigned char *code, const unsigned char *address) {
#ifdef __x86_64__
  enum { TEST_EAX = 0xa9, HLT = 0xf4 };
  int32_t distance;
  if (code[0] != TEST_EAX && code[0] != HLT)
    return false;
  __builtin_memcpy(&distance, code + 1, sizeof distance);
  return code + 1 + distance == address;
#else
  (void)code, (void)address;
  return false;
#endif
}

// The index of the checked code's frame, or `count` if that is not among them.
static int first_of_program(const obcheck_violation *violation, void *const *frames, int count) {
  int first = 0;
  while (first < count && frames[first] != violation->return_address)
    first++;
  if (first + 2 >= count)
    return first;
  // The x86-64 entries add two frames of their own. The one that is called without a marker has
  // a marker itself, with a distance of zero.
  const unsigned char *entry = frames[first + 1];
  bool has_entry =
      is_marker_of(entry, entry + 1) || is_marker_of(frames[first + 2], violation->site);
  return has_entry ? first + 2 : first;
}

static Frames frames_of_program(const obcheck_violation *violation, void **frames, int most) {
  int count = take_frames(frames, most), first = first_of_program(violation, frames, count);
  return (Frames){frames + first, count - first};
}

const void *__obcheck_find_call(const obcheck_violation *violation) {
  void *room[FRAMES_TO_CALL];
  Frames frames = frames_of_program(violation, room, FRAMES_TO_CALL);
  return frames.count ? *frames.first : NULL;
}

bool __obcheck_find_caller(obcheck_violation *violation) {
  void *room[MOST_FRAMES];
  Frames frames = frames_of_program(violation, room, MOST_FRAMES);
  return frames.count && __obcheck_set_caller(violation, frames);
}

bool __obcheck_is_in_dlclose(void) {
  void *frames[FRAMES_TO_CALL];
  for (int index = take_frames(frames, FRAMES_TO_CALL); index--;) {
    Dl_info found;
    bool is_named = dladdr(frames[index], &found) && found.dli_sname;
    if (is_named && __obcheck_after_name(found.dli_sname, "dlclose", '\0'))
      return true;
  }
  return false;
}

__attribute__((noinline)) static void report_with_stack(const obcheck_violation *violation) {
  void *room[MOST_FRAMES];
  __obcheck_report(violation, frames_of_program(violation, room, MOST_FRAMES));
}

void obcheck_default_handler(const obcheck_violation *violation) {
  if (__obcheck_wants_stack())
    report_with_stack(violation);
  else
    __obcheck_report(violation, (Frames){NULL, 0});
}
