#include "operations/Stores.h"
#include "host/Versions.h"
#include "markers/Tree.h"
#include "operations/Constants.h"

using namespace clang;

namespace obcheck {
namespace {

constexpr Fault PlainFaults[] = {Fault::UnsignedTruncation, Fault::SignedTruncation,
                                 Fault::SignChange, Fault::BitFieldConversion};

/// UBSan does not look at conversions from or to `bool` either.
bool isNumber(QualType Type) {
  return Type->isIntegralOrEnumerationType() && !Type->isBooleanType();
}

ImplicitCastExpr *conversionOnTheRight(const BinaryOperator *E) {
  auto *Cast = dyn_cast<ImplicitCastExpr>(E->getRHS());
  return Cast && Cast->getCastKind() == CK_IntegralCast ? Cast : nullptr;
}

/// Whether the usual arithmetic conversions apply to the operands of E.
bool hasCommonType(const BinaryOperator *E) {
  bool IsShift = E->isShiftOp() || E->isShiftAssignOp();
  return !IsShift && !E->isCommaOp() && !E->isLogicalOp() && E->getOpcode() != BO_Assign &&
         isNumber(E->getLHS()->getType()) && isNumber(E->getRHS()->getType());
}

} // namespace

Stores::Stores(Markers &Marks, Behaviours &Types, Idioms &Accepted)
    : Marks(Marks), Types(Types), Accepted(Accepted),
      ChecksPlainTypes(llvm::any_of(PlainFaults, [&](Fault It) { return Marks.mayCover(It); })) {}

void Stores::note(const Stmt *S) {
  if (const auto *Declarations = dyn_cast<DeclStmt>(S); Declarations && ChecksPlainTypes)
    Accepted.noteTables(Declarations);
  if (const auto *Assignment = dyn_cast<BinaryOperator>(S);
      Assignment && Assignment->getOpcode() == BO_Assign &&
      Assignment->getLHS()->getSourceBitField())
    if (const Expr *Cast = conversionOnTheRight(Assignment))
      IntoBitFields.insert(Cast);
  if (!Types.areInUse())
    return;
  auto NoteOperands = [&](Behaviour Overflow, std::initializer_list<const Expr *> Operands) {
    for (const Expr *Operand : Operands)
      if (Overflow != Behaviour::None && isa<ImplicitCastExpr>(Operand))
        OfOperations[Operand] = Overflow;
  };
  if (const auto *Choice = dyn_cast<AbstractConditionalOperator>(S))
    NoteOperands(Types.of(Choice), {Choice->getTrueExpr(), Choice->getFalseExpr()});
  else if (const auto *Binary = dyn_cast<BinaryOperator>(S); Binary && hasCommonType(Binary))
    NoteOperands(Types.ofOperation(Binary), {Binary->getLHS(), Binary->getRHS()});
}

bool Stores::markConversion(ImplicitCastExpr *E) {
  if (E->isPartOfExplicitCast() || IntoBitFields.contains(E))
    return false;
  Behaviour Overflow = std::max(Types.ofConversion(E), OfOperations.lookup(E));
  return markValue(E, lastOperand(E), Overflow, nullptr, E->getExprLoc());
}

/// Covers what the type of the conversion does not show: a bit-field, or an inferred behaviour.
bool Stores::markAssignment(BinaryOperator *E) {
  Behaviour Overflow = std::max(Types.of(E->getLHS()), Types.of(E->getRHS()));
  const FieldDecl *Field = E->getLHS()->getSourceBitField();
  ImplicitCastExpr *Cast = conversionOnTheRight(E);
  if (!Field && (!Cast || Types.ofConversion(Cast) == Overflow))
    return false;
  // UBSan reports a bit-field at the operator.
  SourceLocation Place =
      Overflow == Behaviour::None ? E->getOperatorLoc() : E->getRHS()->getExprLoc();
  return markValue(E, Cast ? lastOperand(Cast) : lastOperand(E), Overflow, Field, Place);
}

/// E converts Value to its own type.
bool Stores::markValue(const Expr *E, Stmt *&Value, Behaviour Overflow, const FieldDecl *Field,
                       SourceLocation Place) {
  auto *Source = cast<Expr>(Value);
  std::optional<NarrowStore> Store =
      describe(Source->getType(), Overflow, E->getType(), Field, Place);
  if (!Store)
    return false;
  bool IsMeant = Accepted.isMeant(E, Place) || (!Store->ty.is_signed && Idioms::isMinusOne(Source));
  OnInteger What = OnInteger::Convert({Marks.integer(Source->getType()), Overflow, IsMeant,
                                       /*left_is_signed_atomic=*/false, maybe(Store)});
  if (!Source->isPRValue()) {
    Marks.leaveUnchecked(What, Skip::NoCarrier, Place);
    return false;
  }
  Integer Room = Store->ty;
  Room.bits = Field ? std::min(Room.bits, host::bitWidth(Field)) : Room.bits;
  std::optional<bool> Fits = constantFits(Source, Room, Marks.context());
  MarkID Mark = Fits == true ? NoMark : Marks.describe(What, Place, E->getType());
  if (Mark == NoMark)
    return false;
  bool IsSuspect = Fits.has_value() && Marks.isChecked(Mark);
  Value = Marks.wrap(Source, Mark, IsSuspect ? Folding::Prevented : Folding::Allowed);
  return IsSuspect;
}

std::optional<NarrowStore> Stores::describe(QualType Source, Behaviour Overflow, QualType Target,
                                            const FieldDecl *Field, SourceLocation Place) {
  if ((Overflow == Behaviour::None && !ChecksPlainTypes) || !isNumber(Source) || !isNumber(Target))
    return std::nullopt;
  Integer Declared = Marks.integer(Target), Room = Declared;
  Room.bits = Field ? std::min(Room.bits, host::bitWidth(Field)) : Room.bits;
  if (!obcheck_store_may_fail(Marks.integer(Source), Room))
    return std::nullopt;
  std::optional<BitField> Narrower;
  if (Field)
    Narrower = {Room.bits,
                Marks.intern(Marks.spelling(Target) + " : " + std::to_string(Room.bits))};
  return NarrowStore{Declared, Marks.typeName(Target), maybe(Narrower),
                     Marks.policies().rulesAt(Place, Marks.context().VoidTy),
                     Marks.policies().rulesAt(Place, Target)};
}

} // namespace obcheck
