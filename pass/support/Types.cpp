// Tells from a virtual table pointer whether an object has some type, by the Itanium ABI's RTTI.
// Classes are compared by the hash of their names, so it does not matter which library's copy of a
// type_info an object leads to. Mirrors pass/src/insert/tracked/objects.rs.

#include "System.h"

namespace {

using Word = unsigned long;

enum Question : unsigned char { Contains, IsExactly, IsNoBase, IsAlive };
/// Any other answer is the name of the type that the object has instead.
enum Answer : unsigned char { Fine, Destroyed, NoObject };

constexpr Word Unchecked = 1, DestroyedBits = 4;
constexpr int CacheBits = 10;

// These are views of the C++ library's objects, whose own types TypeSanitizer must go on seeing.
struct [[gnu::may_alias]] TypeInfo {
  const TypeInfo *const *Table;
  const char *Name;
};

struct [[gnu::may_alias]] SingleBase : TypeInfo {
  const TypeInfo *Base;
};

struct [[gnu::may_alias]] Base {
  const TypeInfo *Type;
  long OffsetAndFlags;
};

struct [[gnu::may_alias]] SeveralBases : TypeInfo {
  unsigned Flags, Count;
  Base Bases[];
};

/// What stands before the address that an object holds.
struct [[gnu::may_alias]] Prefix {
  long OffsetToTop;
  const TypeInfo *Type;
};

/// GCC puts a star before the name of a type that is local to its file.
[[gnu::always_inline]] inline const char *nameOf(const TypeInfo *Type) {
  return Type->Name + (Type->Name[0] == '*' ? 1 : 0);
}

/// FNV-1a
constexpr Word hash(const char *Name) {
  Word Hash = 0xcbf29ce484222325;
  for (; *Name; ++Name)
    Hash = (Hash ^ static_cast<unsigned char>(*Name)) * 0x100000001b3;
  return Hash;
}

constexpr Word Root = hash("N10__cxxabiv117__class_type_infoE");
constexpr Word Single = hash("N10__cxxabiv120__si_class_type_infoE");
constexpr Word Several = hash("N10__cxxabiv121__vmi_class_type_infoE");

} // namespace

extern "C" {
[[gnu::visibility("hidden")]] inline Word __obcheck_v1_answers[1 << CacheBits];
}

/// Whether the two words there can be read.
SUPPORT __attribute__((noinline)) bool __obcheck_v1_holds_pair(const void *Address) {
  return reinterpret_cast<Word>(Address) % sizeof(Word) == 0 && isReadable(Address) &&
         isReadable(static_cast<const Word *>(Address) + 1);
}

/// Whether Type has the wanted class at this offset. Errs towards yes.
SUPPORT bool __obcheck_v1_contains(const TypeInfo *Type, Word Wanted, long Offset,
                                   bool IsAnywhere) {
  if (hash(nameOf(Type)) == Wanted)
    return IsAnywhere || Offset == 0;
  Word Kind = hash(Type->Table[-1]->Name);
  if (Kind == Single)
    return __obcheck_v1_contains(static_cast<const SingleBase *>(Type)->Base, Wanted, Offset,
                                 IsAnywhere);
  if (Kind != Several)
    return Kind != Root;
  const auto *Class = static_cast<const SeveralBases *>(Type);
  for (unsigned Index = 0; Index < Class->Count; ++Index) {
    // The place of a virtual base is in the object, and the answer must not depend on that.
    auto [Next, Place] = Class->Bases[Index];
    if (__obcheck_v1_contains(Next, Wanted, Offset - (Place >> 8), IsAnywhere || (Place & 1)))
      return true;
  }
  return false;
}

SUPPORT __attribute__((noinline)) Word __obcheck_v1_answer(Word Table, Word Wanted, long How) {
  auto Asked = static_cast<Question>(How & 3);
  // Only the check on request takes a table that C code has made up for a fault.
  Word IfNoObject = Asked == IsAlive ? NoObject : Fine;
  if (Table == Unchecked)
    return Fine;
  // abi/src/token.rs: the reasons from 2 on are those of a dead object.
  bool IsDeadToken = Table >> 53 == 0x3fd && (Table >> 48 & 7) >= 2;
  if (Table % sizeof(Word) == DestroyedBits || IsDeadToken)
    return Asked == IsAlive ? Destroyed : Fine;
  const Prefix *Head = reinterpret_cast<const Prefix *>(Table) - 1; // NOLINT(*-int-to-ptr)
  if (!__obcheck_v1_holds_pair(Head))
    return IfNoObject;
  // Without RTTI it is null.
  const TypeInfo *Type = Head->Type;
  if (!Type)
    return Fine;
  if (!__obcheck_v1_holds_pair(Type) ||
      !__obcheck_v1_holds_pair(static_cast<const void *>(Type->Table - 1)) ||
      !__obcheck_v1_holds_pair(Type->Table[-1]) || !isReadable(Type->Table[-1]->Name) ||
      !isReadable(Type->Name))
    return IfNoObject;
  Word Kind = hash(Type->Table[-1]->Name);
  if (Kind != Root && Kind != Single && Kind != Several)
    return Fine;

  bool IsExact = hash(nameOf(Type)) == Wanted;
  bool IsPart = __obcheck_v1_contains(Type, Wanted, -Head->OffsetToTop - (How >> 2), false);
  bool IsFine = Asked == IsExactly ? IsExact : Asked == IsNoBase ? IsExact || !IsPart : IsPart;
  return IsFine ? Word{Fine} : reinterpret_cast<Word>(nameOf(Type));
}

/// The cache holds a key if its answer is fine, and the complement if it is a name.
SUPPORT __attribute__((noinline, preserve_most)) Word __obcheck_v1_answer_anew(Word Table,
                                                                               Word Wanted,
                                                                               long How, Word *Slot,
                                                                               Word Key) {
  if (__atomic_load_n(Slot, __ATOMIC_RELAXED) == ~Key) // NOLINTNEXTLINE(*-int-to-ptr)
    return reinterpret_cast<Word>(nameOf(reinterpret_cast<const Prefix *>(Table)[-1].Type));
  Word Result = __obcheck_v1_answer(Table, Wanted, How);
  if (Result == Fine || Result > NoObject)
    __atomic_store_n(Slot, Result == Fine ? Key : ~Key, __ATOMIC_RELAXED);
  return Result;
}

/// How is the question, plus four times the offset of the table's owner in the wanted class.
SUPPORT __attribute__((noinline, preserve_most)) Word __obcheck_v1_ask_type(Word Table, Word Wanted,
                                                                            long How) {
  Word Key = Table ^ Wanted ^ (static_cast<Word>(How) << 44);
  Word *Slot = &__obcheck_v1_answers[Key * 0x9e3779b97f4a7c15 >> (64 - CacheBits)];
  if (__builtin_expect(__atomic_load_n(Slot, __ATOMIC_RELAXED) == Key, 1))
    return Fine;
  return __obcheck_v1_answer_anew(Table, Wanted, How, Slot, Key);
}
