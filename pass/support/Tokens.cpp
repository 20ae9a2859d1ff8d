// Writes and recognises the tokens of abi/src/token.rs, and passes questions on to the heap
// watcher. Mirrors pass/src/link/tokens.rs.

#include "Heap.h"
#include "System.h"

namespace {

enum Reason : unsigned char { NeverWritten, NotBuilt, PartDestroyed, Destroyed, Freed, OutOfScope };
enum Origin : unsigned char { Malloc, New, NewArray, Local };
enum Question : unsigned char { MayFree = 4 };

constexpr unsigned Window = 0x7fa00000, ReasonShift = 16, ReasonMask = 7;
constexpr unsigned Reasons = 6, PatternWords = 128, IsNarrow = 1 << Reasons;
/// To fill more would touch pages that the program may never need.
constexpr Word LongestFill = 16 << 10;
constexpr unsigned NoiseBits = 1 << 15;

using Half [[gnu::may_alias, gnu::aligned(1)]] = unsigned;
using Whole [[gnu::may_alias, gnu::aligned(1)]] = Word;

} // namespace

extern "C" {
Word getauxval(Word Type);
[[gnu::weak]] void free(void *Block);
[[gnu::weak]] void _Znwm(), _Znam(), _ZdlPv(), _ZdaPv(), _ZdlPvm(), _ZdaPvm();
[[gnu::weak, gnu::visibility("hidden")]] extern const char __ehdr_start[], _end[];

/// For each reason, a run of its token. All are zero until the constructor has run.
[[gnu::visibility("hidden")]] alignas(
    64) inline unsigned __obcheck_v1_tokens[Reasons][PatternWords];
/// A bit for each read of 32 bits that has met data which only looks like a token.
[[gnu::visibility("hidden")]] inline unsigned char __obcheck_v1_noise[NoiseBits / 8];
/// Whether this program or library has the C++ library's own `new` and `delete`: 1 if so, 2 if not.
[[gnu::visibility("hidden")]] inline unsigned char __obcheck_v1_operators;
[[gnu::visibility("hidden")]] inline bool __obcheck_v1_has_left;
}

/// The kernel's random bytes are the same for every library of a process. They also make the stack
/// canary, of which the few bits of a token tell nothing.
SUPPORT __attribute__((constructor(101))) void __obcheck_v1_choose_tokens() {
  constexpr Word RandomBytes = 25;
  if (__obcheck_v1_tokens[0][0])
    return;
  const auto *Random = reinterpret_cast<const Whole *>(getauxval(RandomBytes)); // NOLINT(*-to-ptr)
  Word Hash = Random ? (Random[0] ^ Random[1] >> 7) * 0x9e3779b97f4a7c15 >> 24 : 0;
  // Neither byte is a common one, and the odd one keeps aligned pointers away from the cold path.
  unsigned Low = 3 + (Hash >> 2) % 126 * 2, High = 2 + (Hash >> 16) % 253;
  for (unsigned Why = 0; Why < Reasons; ++Why)
    for (unsigned &Token : __obcheck_v1_tokens[Why])
      Token = Window | (Hash & 3) << 19 | Why << ReasonShift | High << 8 | Low;
}

/// The watcher may hold pointers into a library that is about to be unloaded.
SUPPORT __attribute__((destructor(101))) void __obcheck_v1_leave_heap() {
  if (watcher() && !__atomic_exchange_n(&__obcheck_v1_has_left, true, __ATOMIC_RELAXED))
    watcher()->ForgetAll();
}

/// Returns 0, or a verdict. `How` has a bit for each reason that counts, and one if the value has
/// only 32 bits. Address is where the value lay, and LoopWindow is the variable of
/// pass/src/loops/noise.rs. Either may be null.
///
/// Any 32 bits can be data. But a read that meets random data meets the rest of the window some
/// 400,000 times as often as a token, and from the first time on it is no longer believed.
SUPPORT __attribute__((noinline, preserve_most)) Word __obcheck_v1_judge(Word Value, unsigned How,
                                                                         const void *Address,
                                                                         Word *LoopWindow) {
  auto Low = static_cast<unsigned>(Value), High = static_cast<unsigned>(Value >> 32);
  unsigned First = __obcheck_v1_tokens[0][0], Why = Low >> ReasonShift & ReasonMask;
  auto IsToken = [First](unsigned Part) {
    return First && (Part & ~(ReasonMask << ReasonShift)) == First;
  };
  bool IsBelieved = IsToken(Low) && Why < Reasons;
  if (How & IsNarrow) {
    Word Site = reinterpret_cast<Word>(__builtin_return_address(0)) % NoiseBits;
    unsigned char *Noise = &__obcheck_v1_noise[Site / 8], Bit = 1 << Site % 8;
    bool WasNoisy = __atomic_load_n(Noise, __ATOMIC_RELAXED) & Bit;
    if (!WasNoisy && !IsBelieved)
      __atomic_fetch_or(Noise, Bit, __ATOMIC_RELAXED);
    if (LoopWindow && !IsBelieved && __atomic_load_n(LoopWindow, __ATOMIC_RELAXED))
      __atomic_store_n(LoopWindow, 0, __ATOMIC_RELAXED);
    IsBelieved = IsBelieved && !WasNoisy;
  } else {
    IsBelieved = IsBelieved && IsToken(High);
  }
  if (!IsBelieved || !(How >> Why & 1))
    return 0;
  const char *Place = Why == Freed && Address && watcher() ? watcher()->PlaceOf(Address) : nullptr;
  return reinterpret_cast<Word>(Place) << 8 | (Why + 1);
}

SUPPORT void __obcheck_v1_fill(char *Start, Word Size, unsigned Why) {
  if (!Start || Size < sizeof(Half))
    return;
  Size = (Size < LongestFill ? Size : LongestFill) & -sizeof(Half);
  Word Pair = reinterpret_cast<const Whole *>(__obcheck_v1_tokens[Why])[1];
  auto Put = [=](Word At) { *reinterpret_cast<Whole *>(Start + At) = Pair; };
  // Stores that overlap cover each length with few branches.
  if (Size < 8) {
    *reinterpret_cast<Half *>(Start) = Pair;
  } else if (Size <= 16) {
    Put(0), Put(Size - 8);
  } else {
    for (Word At = 0; At + 32 < Size; At += 32)
      Put(At), Put(At + 8), Put(At + 16), Put(At + 24);
    Word Last = Size < 32 ? 0 : Size - 32;
    Put(Last), Put(Last + 8), Put(Size - 16), Put(Size - 8);
  }
}

/// For an object whose destructor may have freed its storage, which it cannot do to the stack.
SUPPORT __attribute__((noinline)) void __obcheck_v1_fill_on_stack(char *Start, Word Size,
                                                                  unsigned Why) {
  constexpr Word Near = 16 << 10;
  if (static_cast<Word>(Start - static_cast<char *>(__builtin_frame_address(0))) < Near)
    __obcheck_v1_fill(Start, Size, Why);
}

/// Other threads may still read a static object while the program exits.
SUPPORT void __obcheck_v1_fill_unless_static(char *Start, Word Size, unsigned Why) {
  if (Start < __ehdr_start || _end <= Start)
    __obcheck_v1_fill(Start, Size, Why);
}

SUPPORT void __obcheck_v1_relabel(char *Start, Word Size, unsigned Old, unsigned New) {
  for (Word At = 0; At + sizeof(Half) <= Size && At < LongestFill; At += sizeof(Half))
    if (auto *Part = reinterpret_cast<Half *>(Start + At); *Part == __obcheck_v1_tokens[Old][0])
      *Part = __obcheck_v1_tokens[New][0];
}

SUPPORT __attribute__((noinline)) unsigned char __obcheck_v1_judge_operators() {
  void (*const Operators[])() = {_Znwm, _Znam, _ZdlPv, _ZdaPv, _ZdlPvm, _ZdaPvm};
  unsigned char Answer = 1;
  for (auto *Operator : Operators)
    if (!watcher()->IsStock(reinterpret_cast<const void *>(Operator)))
      Answer = 2;
  __atomic_store_n(&__obcheck_v1_operators, Answer, __ATOMIC_RELAXED);
  return Answer;
}

/// Whether the watcher sees what this program or library gives back, by `delete` or else by `free`.
[[gnu::always_inline]] static inline bool isWatched(bool IsByOperator) {
  if (!watcher() || !IsByOperator)
    return watcher() && watcher()->Free == free;
  unsigned char Known = __atomic_load_n(&__obcheck_v1_operators, __ATOMIC_RELAXED);
  return (Known ? Known : __obcheck_v1_judge_operators()) == 1;
}

/// Size is 0 if the caller does not know it.
SUPPORT void __obcheck_v1_release(char *Block, Word Size, const char *Place,
                                  unsigned IsByOperator) {
  if (Block && isWatched(IsByOperator))
    Size = watcher()->Announce(Block, Size, Place);
  __obcheck_v1_fill(Block, Size, Freed);
}

SUPPORT void __obcheck_v1_remember(const void *Address, unsigned From, const void *Layout,
                                   unsigned Count, const void *Frame) {
  if (From == Local ? watcher() != nullptr : isWatched(From != Malloc))
    watcher()->Remember(Address, From, Layout, Count, Frame);
}

SUPPORT void __obcheck_v1_forget(const void *Address) {
  if (watcher())
    watcher()->Forget(Address);
}

SUPPORT Word __obcheck_v1_ask_heap(const void *Address, unsigned Asked, Word Class, Word Size) {
  bool CanAnswer = Asked < MayFree ? watcher() != nullptr : isWatched(Asked != MayFree);
  return CanAnswer ? watcher()->Ask(Address, Asked, Class, Size) : 0;
}
