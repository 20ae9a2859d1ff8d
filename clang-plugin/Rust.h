// The Rust half of the front end, which takes the decisions. Mirrors pass/src/frontend/ffi.rs.
#pragma once

#include "llvm/ADT/StringRef.h"
#include <cstddef>
#include <cstdint>

namespace llvm {
class PassBuilder;
} // namespace llvm

namespace obcheck {

struct Text {
  const char *Data = "";
  size_t Size = 0;

  Text() = default;
  Text(llvm::StringRef String) : Data(String.empty() ? "" : String.data()), Size(String.size()) {}
  llvm::StringRef view() const { return {Data, Size}; }
};

/// pass/src/frontend/facts.rs says what these, and the facts, mean.
enum class Operator : uint8_t {
  Add,
  Subtract,
  Multiply,
  Divide,
  Remainder,
  ShiftLeft,
  ShiftRight,
  Negate,
  Absolute,
  PostIncrement,
  PostDecrement,
  FloatToInteger,
  IntegerToEnum,
  Load,
  Store,
  Call,
  MemberCall,
  BindReference,
  Access,
  Bitwise,
  Convert,
  MemberAddress,
  Construct,
  Argument,
  Result,
  Offset,
  PointerStep,
  Index,
  Difference,
  Assign,
  Unsequenced,
  LoadBool,
  LoadEnum,
  CountZeros,
  Assume,
  MemberPointer,
  MemberFunctionPointer,
  FloatSum,
  FloatProduct,
  FloatNarrow,
  FloatCast,
  IntegerToFloat,
  Declare,
  ReadVariable,
  Modify,
  NameConst,
  DropConst,
  ActivateMember,
  ReadMember,
  CallAs,
  Downcast,
  Delete,
  DeleteArray,
  UseMember,
  UseMemberFunction,
  UseVirtualBase,
  UseDynamicType,
  UseInDelete,
  UseDestructor,
  Resume,
  DefineFunction,
  DefineDestructor,
  DefineCoroutine,
  DefineLoops,
  FlowOff,
  FlowOffCoroutine,
  Noreturn,
  Unreachable,
  DeallocationThrows,
  PureVirtual,
  ArraySize,
  PassStatic,
  Exit,
};

/// What an overflow behaviour type asks for. The greater one dominates.
enum class Behaviour : uint8_t { None, Wrap, Trap };

/// A bit for each row of the table of checks.
using FaultSet = unsigned __int128;

/// Names all that the source says about the checks at some place.
using RulesID = uint32_t;
constexpr RulesID NoRules = 0;

/// An integer type, or the values of an enum. No bits means none.
struct Integer {
  uint32_t Bits = 0;
  bool IsSigned = false;
};

/// What only the AST knows about one operation.
struct Facts {
  Facts(Operator Op = Operator::Add) : Op(Op) {}

  Operator Op;
  /// The type in which the operation happens, or to which it converts.
  Integer Type;
  /// The type of the operand that carries the marker.
  Integer Operand;
  /// For a conversion to an enum without a fixed type, its values.
  Integer Enum;
  /// The narrower type, or bit-field, in which the result is then stored implicitly.
  Integer Stored;
  Behaviour Overflow = Behaviour::None;
  RulesID Rules = NoRules;
  uint64_t Size = 0;
  uint64_t UsedSize = 0;
  uint32_t Alignment = 0;
  bool IsUsed = false;
  bool Negates = false;
  bool SkipsNull = false;
  bool IsMeant = false;
  bool Writes = false;
  bool IsGlvalue = false;
  uint32_t Line = 0;
  uint32_t Column = 0;
  Text File;
  Text Function;
  Text TypeName;
  Text StoredTypeName;
  Text Symbol;
};

struct Language {
  bool IsCxx;
  bool IsCxx20;
  bool SignedOverflowWraps;
  bool IsFiniteMath;
  bool IsFreestanding;
};

/// The number in a marker that stands for no operation, and only keeps a value from folding.
constexpr uint32_t NoMark = UINT32_MAX;

struct Frontend;

// A Text that Rust writes lives until the next call.
extern "C" {
Frontend *obcheck_frontend_new(Language);
void obcheck_frontend_free(Frontend *);
bool obcheck_frontend_set_option(Frontend *, Text Option, Text *Error);
bool obcheck_frontend_checks_anything(const Frontend *);
bool obcheck_frontend_is_throwing(const Frontend *);
/// False if no such operation is checked anywhere in the file.
bool obcheck_frontend_may_want(const Frontend *, Operator);
/// The path of an ignore list. False after the last.
bool obcheck_frontend_ignore_list(const Frontend *, size_t Index, Text *Path);
bool obcheck_frontend_warns(const Frontend *, Text Warning, bool WarnsOfConversions);
bool obcheck_frontend_validate_policy(Frontend *, Text Policy, Text *Error);
/// These two return Outer with more rules, which outrank its own.
RulesID obcheck_frontend_add_policy(Frontend *, RulesID Outer, Text Policy);
RulesID obcheck_frontend_add_exemption(Frontend *, RulesID Outer, FaultSet Exempt);
/// The names that UBSan has for our checks. False after the last.
bool obcheck_sanitizer_name(size_t Index, Text *Name);
FaultSet obcheck_sanitizer_faults(Text Name);
/// The faults to which a `type:` entry of an ignore list applies.
FaultSet obcheck_faults_exempt_by_type();
/// Returns the number for the operation's marker, or NoMark if no check applies.
uint32_t obcheck_frontend_mark(Frontend *, const Facts *);
/// Everything that the pass needs to know.
void obcheck_frontend_serialise(Frontend *, Text *Bytes);
void obcheck_register_passes(llvm::PassBuilder &);
}

} // namespace obcheck
