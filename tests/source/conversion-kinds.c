// Each of UBSan's names for implicit conversions means one kind, and `type:` goes by the target.
// RUN: echo '[implicit-unsigned-integer-truncation]' > %t.list
// RUN: echo 'fun:listed' >> %t.list
// RUN: echo '[implicit-signed-integer-truncation]' >> %t.list
// RUN: echo 'type:Sample' >> %t.list
// RUN: echo 'type:Source' >> %t.list
// RUN: %obcc %s %policy=implicit-conversion=deferred -fplugin-arg-obcheck-ignorelist=%t.list \
// RUN:   -fplugin-arg-obcheck-verify -lobcheck_observe -o %t && %t 2>&1 | %reports %s

typedef signed char Sample;
typedef int Source;
volatile unsigned wide = 300, top = -1u;
volatile int large = 300, minus = -1;
volatile unsigned char byte;
volatile signed char tiny;

void listed(void) {
  byte = wide;
  byte = large; // violates: implicit-conversion
}

__attribute__((no_sanitize("implicit-signed-integer-truncation"))) void may_truncate(void) {
  byte = wide; // violates: implicit-conversion
  byte = large;
  tiny = wide;
  byte = minus; // violates: implicit-conversion
  tiny = top;   // violates: implicit-conversion
}

__attribute__((no_sanitize("implicit-integer-sign-change"))) void may_change_sign(void) {
  top = minus;
  tiny = top;
  tiny = wide;  // violates: implicit-conversion
  byte = minus; // violates: implicit-conversion
}

void by_type(void) {
  Sample sample = large - 100;
  sample = top;
  sample = 127;
  sample++;
  sample -= large;
  Source source = large;
  tiny = source;  // violates: implicit-conversion
  tiny += source; // violates: implicit-conversion
}

int main(void) {
  listed();
  may_truncate();
  may_change_sign();
  by_type();
}
