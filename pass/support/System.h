// The two things that the support code asks of Linux. It calls the kernel itself, so that it needs
// no library, no thread-local storage, and leaves errno alone.
#pragma once

// Inline, so that a program keeps one copy. The version is in each name, as objects from several
// releases may meet in one link.
#define SUPPORT extern "C" [[gnu::used, gnu::visibility("hidden")]] inline

namespace {

#ifdef __x86_64__
enum : unsigned char { Futex = 202, GetThreadID = 186 };

[[gnu::always_inline]] inline long callKernel(long Number, long First = 0, long Second = 0) {
  register long Fourth asm("r10") = 0, Fifth asm("r8") = First, Sixth asm("r9") = 0;
  asm volatile("syscall"
               : "+a"(Number)
               : "D"(First), "S"(Second), "d"(0L), "r"(Fourth), "r"(Fifth), "r"(Sixth)
               : "rcx", "r11", "memory");
  return Number;
}
#else
enum : unsigned char { Futex = 98, GetThreadID = 178 };

[[gnu::always_inline]] inline long callKernel(long Number, long First = 0, long Second = 0) {
  register long X8 asm("x8") = Number, X0 asm("x0") = First, X1 asm("x1") = Second;
  register long X2 asm("x2") = 0, X3 asm("x3") = 0, X4 asm("x4") = First, X5 asm("x5") = 0;
  asm volatile("svc 0"
               : "+r"(X0)
               : "r"(X8), "r"(X1), "r"(X2), "r"(X3), "r"(X4), "r"(X5)
               : "memory");
  return X0;
}
#endif

[[gnu::always_inline]] inline int threadID() { return static_cast<int>(callKernel(GetThreadID)); }

/// Asks the kernel to compare the word and then to wake and move no waiter, which changes nothing.
[[gnu::always_inline]] inline bool isReadable(const void *Address) {
  constexpr long CompareAndRequeuePrivate = 4 | 128, BadAddress = -14;
  return callKernel(Futex, reinterpret_cast<long>(Address) & -4, CompareAndRequeuePrivate) !=
         BadAddress;
}

} // namespace
