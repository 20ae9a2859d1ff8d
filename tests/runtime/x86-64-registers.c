// The x86-64 entries keep every general register and all of vector registers 0 to 15, from a
// stack of any alignment, under a handler that overwrites whatever it may.
// REQUIRES: x86_64
// DEFINE: %{try} = %rtcc -O1 -mno-red-zone %s -lobcheck_observe -o %t
// RUN: %{try} -DLOADED=16 -DCOMPARED=16 && %t
// RUN: %if avx2 %{ %{try} -DLOADED=32 -DCOMPARED=32 && %t %}
// RUN: %if avx512f %{ %{try} -DLOADED=64 -DCOMPARED=64 && %t %}

// Upper parts that were zero are not saved, but must be zero again.
// RUN: %if avx2 %{ %{try} -DLOADED=16 -DCOMPARED=32 && %t %}
// RUN: %if avx512f %{ %{try} -DLOADED=32 -DCOMPARED=64 && %t %}

#include "site.h"
#include <assert.h>
#include <stdio.h>

#define MOVE_16 "movups"
#define MOVE_32 "vmovups"
#define MOVE_64 "vmovups"
#define REGISTER_16 "%xmm\\n"
#define REGISTER_32 "%ymm\\n"
#define REGISTER_64 "%zmm\\n"
#define JOIN(name, bytes) name##bytes
#define EACH_VECTOR(text) ".irp n,0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15\n" text "\n.endr\n"
#define LOAD(bytes, from) EACH_VECTOR(JOIN(MOVE_, bytes) " " from "+64*\\n(%rip)," JOIN(REGISTER_, bytes))
#define STORE(bytes, to) EACH_VECTOR(JOIN(MOVE_, bytes) " " JOIN(REGISTER_, bytes) "," to "+64*\\n(%rip)")
#define EACH_GENERAL(text)                                                                         \
  ".set at, 1024\n.irp r,rax,rbx,rcx,rdx,rsi,rdi,rbp,r8,r9,r10,r11,r12,r13,r14,r15\n" text         \
  "\n.set at, at+8\n.endr\n"

#if COMPARED > 16
#define ZERO_UPPER "vzeroupper\n"
#else
#define ZERO_UPPER
#endif

// Loads every register from `before`, calls an entry, and stores every register in `after`.
#define PROBE(name, pushes, entry, comparison)                                                     \
  void name(void);                                                                                 \
  __asm__(".text\n" #name ":\n"                                                                    \
          ".irp r,rbx,rbp,r12,r13,r14,r15\npush %\\r\n.endr\n"                                     \
          ZERO_UPPER LOAD(LOADED, "before") EACH_GENERAL("mov before+at(%rip), %\\r")              \
          pushes "\ncall " #entry "\n"                                                             \
          ".byte 0xa9\n.long table + 22 - .\n" comparison "\n"                                      \
          STORE(COMPARED, "after") EACH_GENERAL("mov %\\r, after+at(%rip)")                        \
          ".irp r,r15,r14,r13,r12,rbp,rbx\npop %\\r\n.endr\nret")

PROBE(with_none, "", __obcheck_x86_64_0, "");
PROBE(with_one, "push $41", __obcheck_x86_64_1, "");
PROBE(with_two, "push $43\npush $42", __obcheck_x86_64_2, "");
// Each encoding of `cmp`, with and without a prefix.
PROBE(low_low, "", __obcheck_x86_64_cmp, "cmp %esi, %ebp");
PROBE(low_high, "", __obcheck_x86_64_cmp, "cmp %r8d, %ecx");
PROBE(high_low, "", __obcheck_x86_64_cmp, "cmp %edi, %r15d");
PROBE(reversed, "", __obcheck_x86_64_cmp, ".byte 0x44, 0x3b, 0xe2"); // cmp %edx, %r12d
PROBE(with_byte, "", __obcheck_x86_64_cmp, "cmp $-3, %r9d");
PROBE(with_word, "", __obcheck_x86_64_cmp, "cmp $-70000, %ebx");
PROBE(with_eax, "", __obcheck_x86_64_cmp, "cmp $70000, %eax");

struct {
  unsigned char vectors[16][64], general[15 * 8];
} before, after, rubbish;
unsigned char table[64];
static char comment[100];

void spoil_registers(void);
__asm__(".text\nspoil_registers:\n" LOAD(COMPARED, "rubbish")
        ".irp r,rax,rcx,rdx,rsi,rdi,r8,r9,r10,r11\nmov $-1, %\\r\n.endr\nret");

void obcheck_handle_violation(const obcheck_violation *violation) {
  assert((uintptr_t)__builtin_frame_address(0) % 16 == 0);
  strcpy(comment, obcheck_violation_comment(violation));
  spoil_registers();
}

static void expect(void (*probe)(void), const char *message) {
  memset(&after, 0, sizeof after);
  probe();
  assert(memcmp(&before, &after, sizeof before) == 0);
  assert(strcmp(comment, message) == 0);
}

// The low half of a register, in the order of EACH_GENERAL.
enum { RAX, RBX, RCX, RDX, RSI, RDI, RBP, R8, R9, R12 = R9 + 3, R15 = R12 + 3 };
static int in(int name) {
  int value;
  memcpy(&value, before.general + 8 * name, sizeof value);
  return value;
}

static void expect_product(void (*probe)(void), int left, int right) {
  char message[sizeof comment];
  sprintf(message, "%d * %d does not fit in 'int'", left, right);
  expect(probe, message);
}

int main(void) {
  memset(&rubbish, 0xee, sizeof rubbish);
  for (int i = 0; i < 16 * LOADED; i++)
    before.vectors[i / LOADED][i % LOADED] = 1 + i % 251;
  for (int i = 0; i < sizeof before.general; i++)
    before.general[i] = 1 + i;

  assert(make_site(table, "abc.c", 1, NULL_POINTER, DEFERRED) == table + 22);
  expect(with_none, "access through a null 'int'");
  make_site(table, "abc.c", 1, DIVIDE_BY_ZERO, DEFERRED);
  expect(with_one, "41 / 0 divides by zero in 'int'");
  // The shape of a signed multiplication, with both operands.
  memcpy(table + 12, (unsigned char[]){0, DEFERRED, 2, 1, 32, 1, 32}, 7);
  expect_product(with_two, 42, 43);
  expect_product(low_low, in(RBP), in(RSI));
  expect_product(low_high, in(RCX), in(R8));
  expect_product(high_low, in(R15), in(RDI));
  expect_product(reversed, in(R12), in(RDX));
  expect_product(with_byte, in(R9), -3);
  expect_product(with_word, in(RBX), -70000);
  expect_product(with_eax, in(RAX), 70000);
}
