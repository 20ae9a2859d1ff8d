// A program keeps its own definitions of the hooks that the bridge uses.
// RUN: %sancc -fsanitize=address -fsanitize-recover=address %s -lobcheck_observe -o %t
// RUN: %status %t | FileCheck %s
// CHECK: the callback ran, after the print hook
// CHECK: own-hooks.c:{{.*}}: contract violation (observe): heap-use-after-free
// CHECK: status 7

#include <sanitizer/asan_interface.h>
#include <stdio.h>
#include <stdlib.h>

static int has_printed;

const char *__asan_default_options(void) { return "exitcode=7"; }

__attribute__((no_sanitize("address"))) void __sanitizer_on_print(const char *text) { has_printed = 1; }

static void on_report(const char *report) {
  fprintf(stderr, "the callback ran, %s the print hook\n", has_printed ? "after" : "without");
}

int main(void) {
  __asan_set_error_report_callback(on_report);
  int *value = malloc(sizeof *value);
  free(value);
  return *value;
}
