// Each copy gives the result of one through a buffer of its own.
// DEFINE: %{cc} = %obcc -w -D_GNU_SOURCE -fplugin-arg-obcheck-verify %s -o %t
// RUN: %{cc} -O0 -lobcheck_observe && %t 2>&1 | %reports %s
// RUN: %{cc} -O2 -lobcheck_observe && %t 2>&1 | %reports %s
// RUN: %{cc} -O2 -D_FORTIFY_SOURCE=3 -lobcheck_observe && %t 2>&1 | %reports %s
// RUN: %{cc} -O2 %policy=ignore && %t
#include <assert.h>
#include <string.h>
#include <wchar.h>

volatile int one = 1;

// The source lies before the target, after it, and well apart from it.
#define COMPARE(type, copy, ...)                                                                   \
  for (int distance = -2; distance < 200; distance += distance < 0 ? 4 : 150) {                    \
    type real[512] = {0}, model[512] = {0}, apart[512];                                            \
    for (int i = 0; i < 60; i++)                                                                   \
      real[i] = model[i] = real[i + 152] = model[i + 152] = 'A' + i;                               \
    memmove(apart, model, sizeof model);                                                           \
    type *result = copy(real + 4, real + 4 + distance * one, ##__VA_ARGS__);                       \
    type *wanted = copy(model + 4, apart + 4 + distance, ##__VA_ARGS__);                           \
    assert(memcmp(real, model, sizeof real) == 0);                                                 \
    assert(wanted ? result - real == wanted - model : !result);                                    \
  }

int main(void) {
  COMPARE(char, memcpy, 50 * one) // violates: buffer-overlap
  COMPARE(char, memcpy, 48) // violates: buffer-overlap
  COMPARE(char, __builtin_memcpy, 3) // violates: buffer-overlap
  COMPARE(char, mempcpy, 50 * one) // violates: buffer-overlap
  COMPARE(char, memccpy, 'Z', 50) // violates: buffer-overlap
  COMPARE(char, memccpy, '!', 50) // violates: buffer-overlap
  COMPARE(char, strcpy) // violates: buffer-overlap
  COMPARE(char, stpcpy) // violates: buffer-overlap
  COMPARE(char, strncpy, 20) // violates: buffer-overlap
  COMPARE(char, strncpy, 100) // violates: buffer-overlap
  COMPARE(char, stpncpy, 100) // violates: buffer-overlap
  COMPARE(char, strcat) // violates: buffer-overlap
  COMPARE(char, strncat, 100) // violates: buffer-overlap
  COMPARE(wchar_t, wmemcpy, 50) // violates: buffer-overlap
  COMPARE(wchar_t, wmempcpy, 50) // violates: buffer-overlap
  COMPARE(wchar_t, wcscpy) // violates: buffer-overlap
  COMPARE(wchar_t, wcpcpy) // violates: buffer-overlap
  COMPARE(wchar_t, wcsncpy, 100) // violates: buffer-overlap
  COMPARE(wchar_t, wcpncpy, 20) // violates: buffer-overlap
  COMPARE(wchar_t, wcscat) // violates: buffer-overlap
  COMPARE(wchar_t, wcsncat, 100) // violates: buffer-overlap
}
