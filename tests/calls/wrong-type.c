// A wrong call names the callee and both types, with no symbols to go by.
// RUN: %obcc -std=c17 -w -s -fplugin-arg-obcheck-verify %s -lobcheck_observe -o %t && %t 2>&1 | %reports %s
// RUN: %obcc -std=c17 -w -s -O2 %s -lobcheck_observe -o %t && %t 2>&1 | %reports %s
// RUN: %obcc -std=c17 -w -O2 -fpatchable-function-entry=24,20 -DSTARTS_WITH_NOPS %s -lobcheck_observe -o %t && %t 2>&1 | %reports %s
#include <stdint.h>

typedef int (*unprototyped)();
static void *hide(void *function) {
  void *volatile hidden = function;
  return hidden;
}
#define AS(type, function) ((type)hide(function))

int32_t narrow(int32_t x) { return x; }
int old_style(c, f) char c; float f; { return 0; }
int empty() { return 0; }
int text(const char *start, unsigned length) { return 0; }
int variadic(int count, ...) { return 0; }
__attribute__((section(".text.hot"))) int hot(void) { return 0; }
__attribute__((aligned(256))) int aligned(void) { return 0; }
__attribute__((patchable_function_entry(5, 3))) int patchable(void) { return 0; }
static int hidden(void) { return 0; }
int other_name(void) __attribute__((alias("hidden")));
int of_bytes(char *p) { return 0; }
int of_words(long *p) __attribute__((alias("of_bytes")));
__attribute__((section("table"))) int first_in_table(void) { return 7; }
extern char __start_table[];

int right(void) {
  AS(int (*)(int, double), old_style)(1, 2);
  AS(unprototyped, old_style)('a', 2.0f);
  AS(int (*)(void), empty)();
  AS(unprototyped, empty)();
  AS(unprototyped, text)((void *)"", 0);
  AS(unprototyped, variadic)(1, 2);
  AS(int (*)(long *), of_words)(0);
  AS(int (*)(void), patchable)();
#ifdef STARTS_WITH_NOPS
  return 1;
#endif
  return (uintptr_t)hide(aligned) % 256 == 0 && hide(__start_table) == hide(first_in_table);
}

int main(void) {
  AS(long (*)(long), narrow)(1); // violates: function // says: call through 'long (*)(long)' of 'narrow', whose type is 'int32_t (int32_t)' (aka 'int (int)')
  AS(int (*)(char, float), old_style)(1, 2); // violates: function // says: 'old_style', whose type is 'int (int, double)'
  AS(int (*)(int), empty)(1);                // violates: function // says: 'empty'
  AS(unprototyped, narrow)(1.0);             // violates: function // says: 'unprototyped' (aka 'int (*)()') of 'narrow'
  AS(unprototyped, text)("");                // violates: function
  AS(void (*)(void), hot)();                 // violates: function // says: 'hot'
  AS(void (*)(void), aligned)();             // violates: function // says: 'aligned'
  AS(void (*)(void), patchable)();           // violates: function // says: 'patchable'
  AS(void (*)(void), other_name)();          // violates: function // says: 'hidden'
  if (!right())
    __builtin_unreachable();
}
