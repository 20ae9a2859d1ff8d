// RUN: %obcc -O2 %s -lobcheck_observe -o %t
// DEFINE: %{run} = env OBCHECK_EXIT_CODE=42 sh -c '"$0" "$1"; echo status $?' %t
// RUN: %{run} nowhere | FileCheck %s -DSTATUS=0
// RUN: %{run} main | FileCheck %s -DSTATUS=42
// RUN: %{run} atexit | FileCheck %s -DSTATUS=42
// RUN: %{run} destructor | FileCheck %s -DSTATUS=42
// RUN: %{run} main,fail | FileCheck %s -DSTATUS=3
// RUN: %{run} main,fork | FileCheck %s --check-prefixes=CHILD,CHECK -DSTATUS=42
// RUN: %{run} main,fork,again | FileCheck %s --check-prefixes=AGAIN,CHECK -DSTATUS=42
// CHILD: child 0
// AGAIN: child 42
// CHECK: destructor ran
// CHECK-NEXT: status [[STATUS]]

// RUN: %t main
// RUN: env OBCHECK_EXIT_CODE=256 not %t main 2>&1 | FileCheck %s --check-prefix=BAD
// BAD: obcheck: OBCHECK_EXIT_CODE counts as 1: '256' is not a number from 0 to 255

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static const char *plan;
volatile int zero, sink;

__attribute__((noinline)) static void violate_in(const char *place) {
  if (strstr(plan, place))
    sink = 1 / zero;
}

static void at_exit(void) { violate_in("atexit"); }

__attribute__((destructor)) static void destructor(void) {
  violate_in("destructor");
  puts("destructor ran");
}

int main(int count, char **arguments) {
  plan = arguments[1];
  atexit(at_exit);
  violate_in("main");
  if (strstr(plan, "fork") && fork()) {
    int status;
    wait(&status);
    printf("child %d\n", WIFEXITED(status) ? WEXITSTATUS(status) : -1);
  }
  violate_in("again");
  return strstr(plan, "fail") ? 3 : 0;
}
