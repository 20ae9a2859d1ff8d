// A program without a C library. It commits each violation, and exits with the number of the first
// whose result is not the replacement behaviour, or with 0.

#define INT_MAX __INT_MAX__
#define LONG_LONG_MAX __LONG_LONG_MAX__

#ifndef WRONG
#define WRONG 1
#endif

struct fields { signed low : 5; signed high : 11; };

static volatile int wrong = WRONG;
static int numbers[100];

static int sum(void) {
  int total = 0;
  for (int i = 0; i < 100; ++i)
    numbers[i] = i;
  numbers[70] += wrong * (INT_MAX - 70);
  for (int i = 0; i < 100; ++i)
    total += numbers[i];
  return total;
}

static int first_failure(void) {
  int w = wrong;
  struct fields fields = {3, 1000};
  fields.high /= 1 - w;
  int is_right[] = {
      INT_MAX + w == (w ? -INT_MAX - 1 : INT_MAX),
      LONG_LONG_MAX + w == (w ? -LONG_LONG_MAX - 1 : LONG_LONG_MAX),
      7 / (1 - w) == (w ? 0 : 7),
      7 % (1 - w) == (w ? 7 : 0),
      (-INT_MAX - w) / (w - 2 * w - !w) == (w ? -INT_MAX - 1 : INT_MAX),
      1ULL << (1 + 64 * w) == 2,
      (short)(1e6f * w) == (w ? 32767 : 0),
      __builtin_ctz(!w) == (w ? 32 : 0),
      fields.low == 3 && fields.high == (w ? 0 : 1000),
      (unsigned)sum() == 4950 + w * (INT_MAX - 70U),
  };
  for (unsigned i = 0; i < sizeof is_right / sizeof *is_right; ++i)
    if (!is_right[i])
      return i + 1;
  return 0;
}

static void leave(long status) {
#if defined __aarch64__
  __asm__ volatile("mov x0, %0; mov x8, 93; svc 0" : : "r"(status) : "x0", "x8");
#elif defined __arm__
  __asm__ volatile("mov r0, %0; mov r7, 1; svc 0" : : "r"(status) : "r0", "r7");
#elif defined __riscv
  __asm__ volatile("mv a0, %0; li a7, 93; ecall" : : "r"(status) : "a0", "a7");
#elif defined __i386__
  __asm__ volatile("int $0x80" : : "a"(1), "b"(status));
#else
  *(volatile long *)numbers = status;
#endif
}

void _start(void) { leave(first_failure()); }
