// DEFINE: %{cc} = %obcc -w -std=c23 %s -lobcheck_observe -o %t
// RUN: %{cc} && %t 2>&1 | %reports %s
// RUN: %{cc} -O2 -save-temps=obj && %t 2>&1 | %reports %s
// RUN: %{cc} -O2 -fwrapv && %t 2>&1 | %reports %s
// RUN: %{cc} -ftrapv && %t 2>&1 | %reports %s
// RUN: echo 'src:*' > %t.txt && %{cc} -fplugin-arg-obcheck-ignorelist=%t.txt && %t 2>&1 | %reports %s
// RUN: %obcxx -w -x c++ -Dtypeof=__typeof__ %s -lobcheck_observe -o %t && %t 2>&1 | %reports %s
#include <assert.h>
#include <limits.h>
#include <stdio.h>
#if !__has_attribute(overflow_behavior)
#error
#endif

typedef unsigned __attribute__((overflow_behavior(trap))) strict;
typedef __ob_wrap int loose;
volatile unsigned sink;
strict none(void) { return 0; }
unsigned char narrow(strict x) { return x; } // violates: overflow-behavior // says: 256 does not fit in 'unsigned char'
void take(unsigned char __ob_trap x) {}
// It is not a reserved name.
int overflow_behavior(int wrap) { return wrap; }

void promotion(void) {
  char __ob_trap small = 1;
  unsigned long large = ULONG_MAX;
  auto sum = small + large; // violates: overflow-behavior // says: 1 + 18446744073709551615 does not fit in 'unsigned long'
  large = sum - 1;          // violates: overflow-behavior // says: 0 - 1
  unsigned short __ob_wrap wide = USHRT_MAX;
  auto product = wide * wide;
  assert(product == -131071 && product * product == -262143);
  auto mixed = wide + none();
  sink = mixed * UINT_MAX; // violates: overflow-behavior // says: 65535 * 4294967295
  typeof(none() + 1u) copy = 0;
  sink = copy - 2;                     // violates: overflow-behavior // says: 0 - 2
  sink = (sink ? copy : copy) - 3;     // violates: overflow-behavior // says: 0 - 3
  sink = (copy & 1) - 4;               // violates: overflow-behavior // says: 0 - 4
  sink = (copy < 1) - 5u;
  sink = (0u << copy) - 6;
  sink = -(copy + 7);                  // violates: overflow-behavior // says: -(7) does not fit
  strict (*function)(void) = none;
  sink = function() - 8;               // violates: overflow-behavior // says: 0 - 8
  sink = (strict)0 - 9;                // violates: overflow-behavior // says: 0 - 9
  const strict folded[] = {(strict)1 - 2, sink}; // violates: overflow-behavior // says: 1 - 2
  assert(folded[0] == UINT_MAX);
  assert(sscanf("0", "%u", &copy) == 1 && sizeof copy == sizeof(unsigned));
}

void signed_operations(void) {
  int __ob_trap top = INT_MAX;
  ++top;                  // violates: overflow-behavior // says: 2147483647 + 1
  top--;                  // violates: overflow-behavior // says: -2147483648 - 1
  top *= 2;               // violates: overflow-behavior // says: 2147483647 * 2
  assert(top == -2);
  loose wraps = INT_MAX;
  wraps++, --wraps, wraps += 1, wraps = -wraps, wraps--, wraps <<= 1;
  assert(wraps == -2);
  top = INT_MIN, wraps = INT_MIN;
  assert(top / -1 == INT_MIN); // violates: overflow-behavior // says: -2147483648 / -1 does not fit in 'int'
  assert(wraps / -1 == INT_MIN && wraps % -1 == 0);
}

void truncation(int plain) {
  signed char __ob_trap byte = 127;
  byte++;                         // violates: overflow-behavior // says: 127 + 1 does not fit in 'signed char'
  --byte;                         // violates: overflow-behavior // says: -128 - 1
  byte |= plain;                  // violates: overflow-behavior // says: 383 does not fit
  byte <<= 1;                     // violates: overflow-behavior // says: 254 does not fit
  byte = 1, byte += INT_MAX;      // violates: overflow-behavior // says: 1 + 2147483647
  byte = (signed char)plain;
  take(plain);                    // violates: overflow-behavior // says: 256 does not fit
  take(300);                      // violates: overflow-behavior // says: 300 does not fit
  auto inferred = byte;
  inferred = plain;               // violates: overflow-behavior // says: 256 does not fit
  sink = narrow(plain);
  struct { strict bits : 3; } field = {7};
  field.bits++;                   // violates: overflow-behavior // says: 8 does not fit in 'unsigned int : 3'
  field.bits = plain;             // violates: overflow-behavior // says: 256 does not fit
  field.bits += 9;                // violates: overflow-behavior // says: 9 does not fit
  _BitInt(200) __ob_trap huge = plain;
  __int128 fits = -huge;
  unsigned __int128 negative = -huge; // violates: overflow-behavior // says: -256 does not fit
}

int main(void) {
  int wrap = 256;
  promotion(), signed_operations(), truncation(overflow_behavior(wrap));
}
