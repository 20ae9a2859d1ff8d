// DEFINE: %{cc} = %obcc -w -std=c23 %s -lobcheck_observe -o %t
// RUN: %{cc} && %reports %t %s
// RUN: %{cc} -O2 -save-temps=obj && %reports %t %s
// RUN: %{cc} -O2 -fwrapv && %reports %t %s
// RUN: %{cc} -ftrapv && %reports %t %s
// RUN: echo 'src:*' > %t.txt && %{cc} -fplugin-arg-obcheck-ignorelist=%t.txt && %reports %t %s
// RUN: %obcxx -w -x c++ -Dtypeof=__typeof__ %s -lobcheck_observe -o %t && %reports %t %s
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
unsigned char narrow(strict x) { return x; } // reports: 256 does not fit in 'unsigned char'
void take(unsigned char __ob_trap x) {}
// It is not a reserved name.
int overflow_behavior(int wrap) { return wrap; }

void promotion(void) {
  char __ob_trap small = 1;
  unsigned long large = ULONG_MAX;
  auto sum = small + large; // reports: 1 + 18446744073709551615 does not fit in 'unsigned long'
  large = sum - 1;          // reports: 0 - 1
  unsigned short __ob_wrap wide = USHRT_MAX;
  auto product = wide * wide;
  assert(product == -131071 && product * product == -262143);
  auto mixed = wide + none();
  sink = mixed * UINT_MAX; // reports: 65535 * 4294967295
  typeof(none() + 1u) copy = 0;
  sink = copy - 2;                     // reports: 0 - 2
  sink = (sink ? copy : copy) - 3;     // reports: 0 - 3
  sink = (copy & 1) - 4;               // reports: 0 - 4
  sink = (copy < 1) - 5u;
  sink = (0u << copy) - 6;
  sink = -(copy + 7);                  // reports: -(7) does not fit
  strict (*function)(void) = none;
  sink = function() - 8;               // reports: 0 - 8
  sink = (strict)0 - 9;                // reports: 0 - 9
  const strict folded[] = {(strict)1 - 2, sink}; // reports: 1 - 2
  assert(folded[0] == UINT_MAX);
  assert(sscanf("0", "%u", &copy) == 1 && sizeof copy == sizeof(unsigned));
}

void signed_operations(void) {
  int __ob_trap top = INT_MAX;
  ++top;                  // reports: 2147483647 + 1
  top--;                  // reports: -2147483648 - 1
  top *= 2;               // reports: 2147483647 * 2
  assert(top == -2);
  loose wraps = INT_MAX;
  wraps++, --wraps, wraps += 1, wraps = -wraps, wraps--, wraps <<= 1;
  assert(wraps == -2);
  top = INT_MIN, wraps = INT_MIN;
  assert(top / -1 == INT_MIN); // reports: -2147483648 / -1 does not fit in 'int' [overflow-behavior]
  assert(wraps / -1 == INT_MIN && wraps % -1 == 0);
}

void truncation(int plain) {
  signed char __ob_trap byte = 127;
  byte++;                         // reports: 127 + 1 does not fit in 'signed char'
  --byte;                         // reports: -128 - 1
  byte |= plain;                  // reports: 383 does not fit
  byte <<= 1;                     // reports: 254 does not fit
  byte = 1, byte += INT_MAX;      // reports: 1 + 2147483647
  byte = (signed char)plain;
  take(plain);                    // reports: 256 does not fit
  take(300);                      // reports: 300 does not fit
  auto inferred = byte;
  inferred = plain;               // reports: 256 does not fit
  sink = narrow(plain);
  struct { strict bits : 3; } field = {7};
  field.bits++;                   // reports: 8 does not fit in 'unsigned int : 3'
  field.bits = plain;             // reports: 256 does not fit
  field.bits += 9;                // reports: 9 does not fit
  _BitInt(200) __ob_trap huge = plain;
  __int128 fits = -huge;
  unsigned __int128 negative = -huge; // reports: -256 does not fit
}

int main(void) {
  int wrap = 256;
  promotion(), signed_operations(), truncation(overflow_behavior(wrap));
}
