// Correct calls, which must stay silent.
// DEFINE: %{cc} = %obcc -w -D_GNU_SOURCE -fplugin-arg-obcheck-verify %s -lobcheck_enforce -o %t
// RUN: %{cc} -O0 && %t
// RUN: %{cc} -O2 && %t
// RUN: %{cc} -O2 -D_FORTIFY_SOURCE=3 && %t
// RUN: %{cc} -O2 -fexperimental-new-constant-interpreter && %t
#include <assert.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef float quad __attribute__((vector_size(16)));
struct record { char name[4]; int first, second; char rows[2][4]; char none[0]; int last; };
struct message { int size; char body[4]; };
struct __attribute__((packed)) wire { char tag; quad value; int numbers[2]; };
union any { char few[2]; long all[4]; };

volatile size_t zero, one = 1;
char big[256];
jmp_buf back;

// These are the program's own, and no system header declares them.
static int send(int channel, const char *text, int priority) { return priority; }
static void recv(struct record *into) {}

__attribute__((noinline)) void unpack(struct wire *wire, quad *value) {
  memcpy(value, &wire->value, sizeof *value);
  memcpy(&wire->value, value, sizeof *value);
  memset(wire->numbers, 0, sizeof wire->numbers);
  memset(&(*wire).numbers[1], 0, sizeof(int));
}

int print(char *unused, ...) {
  char line[8];
  va_list list;
  va_start(list, unused);
  vsprintf(line, "%d %s", list);
  va_end(list);
  return strcmp(line, "12 ab");
}

void after_a_jump(void) {
  char small[2];
  char *volatile buffer = small;
  if (setjmp(back)) {
    memset(buffer, 0, 100 * one);
    return;
  }
  buffer = big;
  longjmp(back, 1);
}

int main(void) {
  struct record record, *pointer = &record;
  memset(&pointer->first, 0, 2 * sizeof(int) * one);
  memset(pointer->rows[0], 0, 8 * one);
  memset(&pointer->rows[0][0], 0, 8 * one);
  memset(pointer->none, 0, sizeof(int) * one);
  memset((struct record *)pointer->name, 0, sizeof record * one);
  memset((char *)pointer->rows - offsetof(struct record, rows), 0, sizeof record * one);
  char *name = pointer->name;
  memset((struct record *)name, 0, sizeof record * one);
  memset(&((struct record *)name)->last, 0, sizeof(int) * one);
  memset(pointer->name + 4, 0, zero);

  struct message *message = malloc(sizeof *message + 8);
  strcpy(message->body, "longer text");
  union any any;
  memset(any.few, 0, sizeof any * one);

  // None of these reads beyond the four characters.
  memcpy(record.name, "abcd", 4);
  assert(strncmp(record.name, "abcd", 4 * one) == 0 && strncmp(record.name, "ab", 100 * one) > 0);
  assert(strnlen(record.name, 4 * one) == 4 && memchr(record.name, 'd', 100 * one));
  assert(strchr(record.name, 'c') && strspn(record.name, "abc") == 3);
  assert(strncpy(big, record.name, 4 * one) && strncat(record.rows[1], "abc", 100 * one));
  assert(memccpy(record.name, "a:", ':', 4 * one) == record.name + 2);

  assert(snprintf(NULL, zero, "%d", 100) == 3 && print(NULL, 12, "ab") == 0);
  __builtin_memcpy(NULL, NULL, zero);
  assert(fwrite(big, zero, -1, stdout) == 0);
  strcpy(big, big + zero);
  strncat(big, big, one);

  char *buffer = record.name;
  buffer = big;
  memset(buffer, 0, 100 * one);
  after_a_jump();

  quad value;
  unpack((struct wire *)(big + one), &value);
  recv(&record);
  return send(0, "text", 1000) != 1000;
}
