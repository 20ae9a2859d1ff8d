// The runtime keeps a program's marks for CET, and earns them. No kernel tracks branches in user
// space yet, so this steps through a report: each indirect branch must land on `endbr64`, and each
// return must go back to its call.
// REQUIRES: x86_64

// The C library's start-up files may have no mark, so the link is of a library.
// RUN: %obcc -O2 -fcf-protection -fPIC -shared -nostartfiles %s -o %t.so -Wl,-z,cet-report=error \
// RUN:   -Wl,--whole-archive %lib/libobcheck_observe.a %lib/libobcheck-sanitizers.a \
// RUN:   -Wl,--no-whole-archive %lib/libobcheck_require.o
// RUN: llvm-readelf --notes %t.so | FileCheck %s --check-prefix=MARKS
// MARKS: x86 feature: IBT, SHSTK

// Without relaxation each call through the GOT stays indirect.
// RUN: %obcc -O2 -fcf-protection %s -lobcheck_observe -Wl,--no-relax,-z,now,-z,ibtplt -o %t
// RUN: env OBCHECK_LOG=%t.log %t 2>&1 | FileCheck %s
// CHECK: does not fit
// CHECK: 1e+300 does not fit
// CHECK: {{[1-9][0-9]+}} indirect branches, 0 wrong

#define _GNU_SOURCE
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <ucontext.h>

extern const unsigned char __executable_start[], etext[];
volatile int max = 2147483647, sink;
volatile long double huge = 1e300L;

static const unsigned char *previous, *shadow_stack[200];
static int depth, indirect, wrong;

static void step(int signal, siginfo_t *info, void *state) {
#pragma obcheck semantic("assume")
  greg_t *registers = ((ucontext_t *)state)->uc_mcontext.gregs;
  const unsigned char *at = (void *)registers[REG_RIP], *code = previous;
  previous = at;
  if (!code)
    return;
  int is_tracked = *code != 0x3e;
  while (*code == 0x3e || *code == 0x67 || *code == 0xf2 || *code == 0xf3 || *code >> 4 == 4)
    code++;
  int form = *code == 0xff ? code[1] >> 3 & 7 : 0;
  if (*code == 0xe8 || form == 2)
    shadow_stack[depth++] = *(unsigned char **)registers[REG_RSP];
  else if (*code == 0xc3 || *code == 0xc2)
    wrong += !depth || shadow_stack[--depth] != at;
  if ((form == 2 || form == 4) && is_tracked && at >= __executable_start && at < etext) {
    indirect++;
    wrong += memcmp(at, "\xf3\x0f\x1e\xfa", 4) != 0;
  }
}

int main(void) {
  enum { TRAP_FLAG = 256 };
  sigaction(SIGTRAP, &(struct sigaction){.sa_sigaction = step, .sa_flags = SA_SIGINFO}, 0);
  __builtin_ia32_writeeflags_u64(__builtin_ia32_readeflags_u64() | TRAP_FLAG);
  sink = max + 1;
  sink = huge;
  __builtin_ia32_writeeflags_u64(__builtin_ia32_readeflags_u64() & ~TRAP_FLAG);
  printf("%d indirect branches, %d wrong\n", indirect, wrong);
}
