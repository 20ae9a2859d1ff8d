// Every sanitizer's findings reach the program's own handler, and it finds no fault with the
// runtime's memory, for those or for obcheck's own checks.
// DEFINE: %{build} = %sancc %s -lobcheck_rt -o %t
// DEFINE: %{check} = FileCheck %s --implicit-check-not='{{ERROR|WARNING}}:'
// DEFINE: %{observe} = env OBCHECK_SEMANTIC=observe %status %t | %{check}
// DEFINE: %{exits} = env OBCHECK_SEMANTIC=observe EXIT=1 %status timeout 60 %t | FileCheck %s --check-prefix=EXIT
// RUN: %{build} -fsanitize=address -fsanitize-recover=address -DADDRESS
// RUN: %{observe} -DNAME=address -DIDENTIFIER=basic.compound.invalid.pointer -DSTATUS=0
// RUN: %{build} -fsanitize=memory -fsanitize-recover=memory -DMEMORY
// RUN: %{observe} -DNAME=memory -DIDENTIFIER=basic.indet.value -DSTATUS=1
// RUN: %{exits}
// RUN: %{build} -fsanitize=thread -DTHREAD
// RUN: %{observe} -DNAME=thread -DIDENTIFIER=intro.races.data -DSTATUS=66
// RUN: %{exits}
// RUN: %{build} -fsanitize=type -DTYPE
// RUN: %{observe} -DNAME=type -DIDENTIFIER=expr.basic.lvalue.strict.aliasing.violation -DSTATUS=0

// CHECK: handled integer-divide-by-zero expr.mul.div.by.zero in main: 1 / 0
// CHECK-NEXT: handler.c:{{.*}} [integer-divide-by-zero]
// CHECK: {{ERROR|WARNING}}: {{[A-Za-z]+}}Sanitizer:
// CHECK: handled [[NAME]]-sanitizer [[IDENTIFIER]] in fault:
// CHECK-NEXT: handler.c:{{[1-9][0-9]*}}:{{.*}} {[[IDENTIFIER]]}
// CHECK: went on after 2
// CHECK: status [[STATUS]]{{$}}

// EXIT: {{^}}leaving
// EXIT-NEXT: status 5{{$}}

#include <obcheck.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static atomic_int handled;
volatile int zero, sink;

void obcheck_handle_violation(const obcheck_violation *violation) {
  char *comment = strdup(obcheck_violation_comment(violation));
  if (strlen(obcheck_violation_comment(violation)) && strlen(obcheck_violation_file(violation)))
    handled++;
  fprintf(stderr, "handled %s %s in %s: %s\n", obcheck_violation_check(violation),
          obcheck_violation_identifier(violation), obcheck_violation_function(violation), comment);
  free(comment);
  obcheck_default_handler(violation);
  if (handled == 2 && getenv("EXIT")) {
    puts("leaving");
    exit(5);
  }
}

static atomic_bool is_written;

void *write_elsewhere(void *value) {
  *(int *)value = 1;
  atomic_store_explicit(&is_written, 1, memory_order_relaxed);
  return value;
}

void fault(int *value) {
#if defined(ADDRESS)
  free(value);
#elif defined(THREAD)
  pthread_t other;
  pthread_create(&other, NULL, write_elsewhere, value);
  pthread_detach(other);
  while (!atomic_load_explicit(&is_written, memory_order_relaxed))
    sched_yield();
#elif defined(TYPE)
  *(float *)value = 1;
#endif
  if (*value)
    sink = 1;
}

// Leaves the stack below it uninitialised, as far as MemorySanitizer knows.
void spoil_stack(void) {
  char unused[1 << 15];
  sink = (char *volatile){unused} != NULL;
}

int main(void) {
  spoil_stack();
  sink = 1 / zero;
  spoil_stack();
  fault(malloc(sizeof(int)));
  fprintf(stderr, "went on after %d\n", handled);
}
