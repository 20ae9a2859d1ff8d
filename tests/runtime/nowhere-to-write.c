// Where stderr or the log cannot be written, the other still is, and the program goes on.
// RUN: %rtcc %s -lobcheck_rt -o %t
// DEFINE: %{logs} = rm -f %t.log && env OBCHECK_SEMANTIC=observe OBCHECK_LOG=%t.log %t
// DEFINE: %{is_whole} = FileCheck %s --check-prefix=LOG --match-full-lines < %t.log && count 2 < %t.log
// RUN: %{logs} closed && %{is_whole}
// RUN: %{logs} full && %{is_whole}
// RUN: %{logs} pipe && %{is_whole}
// LOG-COUNT-2: {"version":1,"file":"a.c",{{.*}},"pid":{{[0-9]+}},"hits":1 }

// RUN: env OBCHECK_SEMANTIC=observe OBCHECK_LOG=/dev/full %t open 2>&1 | FileCheck %s
// CHECK: obcheck: cannot write the log '/dev/full': No space left on device
// CHECK-NEXT: a.c:1:5: contract violation (observe):
// CHECK-NEXT: a.c:2:5: contract violation (observe):

// RUN: env OBCHECK_LOG=/dev/full sh -c '"$0" pipe; test $? = 134' %t

#include "site.h"
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

int main(int count, char **arguments) {
  int ends[2];
  signal(SIGPIPE, SIG_DFL);
  if (!strcmp(arguments[1], "closed"))
    close(STDERR_FILENO);
  if (!strcmp(arguments[1], "full"))
    dup2(open("/dev/full", O_WRONLY), STDERR_FILENO);
  if (!strcmp(arguments[1], "pipe") && pipe(ends) == 0 && close(ends[0]) == 0)
    dup2(ends[1], STDERR_FILENO);

  errno = EDOM;
  violate("a.c", 1, DIVIDE_BY_ZERO, DEFERRED);
  violate("a.c", 2, DIVIDE_BY_ZERO, DEFERRED);
  sigset_t blocked;
  sigprocmask(SIG_BLOCK, NULL, &blocked);
  return errno != EDOM || sigismember(&blocked, SIGPIPE);
}
