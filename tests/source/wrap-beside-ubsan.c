// A wrap type takes out UBSan's tests of all that it defines, and no others.
// RUN: %obcc %s -fsanitize=integer,implicit-conversion -fsanitize-trap=all \
// RUN:   -fplugin-arg-obcheck-verify -lobcheck_observe -o %t
// RUN: %t 2>&1 | FileCheck %s --implicit-check-not=violation
// RUN: not --crash %t plain
// RUN: not --crash %t by zero
#include <limits.h>
#include <stdio.h>

volatile int large = 300, minus = -1, zero;

int main(int argc, char **argv) {
  unsigned char __ob_wrap byte = large, constant = 511;
  unsigned __ob_wrap flipped = minus;
  int __ob_wrap least = INT_MIN;
  struct { int __ob_wrap bits : 3; } field;
  byte += large;
  byte |= large;
  constant++;
  --constant;
  least += 0u;
  field.bits = large;
  field.bits--;
  field.bits *= large;
  // CHECK: 124 255 4294967295 -4 -2147483648 0 0
  printf("%d %d %u %d %d %d %d\n", byte, constant, flipped, field.bits, least / minus,
         least % minus, least << 1);
  if (argc == 2)
    byte = (unsigned char){large};
  if (argc == 3)
    least /= zero;
}
