#include "operations/Offsets.h"
#include "host/Versions.h"
#include "markers/Tree.h"
#include "operations/Sizes.h"

using namespace clang;

namespace obcheck {

Expr *Offsets::mark(Expr *E) {
  if (auto *Subscript = dyn_cast<ArraySubscriptExpr>(E)) {
    if (Subscript->getBase()->getType()->isPointerType())
      markOffset(E, false, Marks.tokenAfter(Subscript->getLHS()));
    else if (Subscript->getBase()->getType()->isVectorType())
      markLane(Subscript);
  } else if (auto *Binary = dyn_cast<BinaryOperator>(E)) {
    BinaryOperatorKind Kind = Binary->getOpcode();
    bool Subtracts = Kind == BO_Sub || Kind == BO_SubAssign;
    if (E->getType()->isPointerType() && (Subtracts || Kind == BO_Add || Kind == BO_AddAssign))
      markOffset(E, Subtracts, Binary->getOperatorLoc());
    else if (Kind == BO_Sub && Binary->getRHS()->getType()->isPointerType())
      Marks.markPointer(lastOperand(E), OnPointer::Difference(), Binary->getOperatorLoc());
  } else if (auto *Unary = dyn_cast<UnaryOperator>(E)) {
    if (Unary->isIncrementDecrementOp() && Unary->getSubExpr()->getType()->isPointerType())
      return markStep(Unary);
  }
  return E;
}

/// An offset by a signed index, whose result is only formed.
PointerOffset Offsets::offsetIn(QualType Pointer, bool Subtracts) const {
  QualType Element = Pointer->getPointeeType();
  bool IsVariable = Element->isVariableArrayType();
  while (const auto *Array = Context.getAsVariableArrayType(Element))
    Element = Array->getElementType();
  int64_t Size = 1;
  if (host::definesPointerOverflow(Context.getLangOpts()) || Element->isSizelessType())
    Size = 0;
  else if (!Element->isVoidType() && !Element->isFunctionType())
    Size = Element->isIncompleteType() ? 0 : Context.getTypeSizeInChars(Element).getQuantity();
  return {/*is_signed=*/true, Subtracts ? -Size : Size, IsVariable && Size != 0,
          /*is_accessed=*/false, /*used_size=*/0};
}

void Offsets::markLane(ArraySubscriptExpr *E) {
  QualType Type = E->getBase()->getType();
  unsigned Count = Type->castAs<VectorType>()->getNumElements();
  std::optional<llvm::APSInt> Known = E->getIdx()->getIntegerConstantExpr(Context);
  if (Known && Known->isNonNegative() && Known->ult(Count))
    return;
  bool IsSigned = E->getIdx()->getType()->isSignedIntegerOrEnumerationType();
  Marks.markInteger(operand(E, E->getIdx() == E->getRHS() ? 1 : 0),
                    OnInteger::Lane(IsSigned, Count), Marks.tokenAfter(E->getLHS()), Type);
}

void Offsets::markOffset(Expr *E, bool Subtracts, SourceLocation Place) {
  auto *Base = cast<Expr>(operand(E, pointerSide(E)));
  Stmt *&Index = operand(E, 1 - pointerSide(E));
  QualType Type = Base->getType();
  if (!Type->isPointerType())
    return;
  // `offsetof` is traditionally written with a member of a literal null, or a constant offset.
  if (startsAtLiteralNull(Base, Context) && (Base->IgnoreParenCasts()->isGLValue() ||
                                             Base->IgnoreParenCasts()->getType()->isPointerType() ||
                                             cast<Expr>(Index)->isEvaluatable(Context)))
    return;
  if (Type->getPointeeType().hasAddressSpace())
    return Marks.leaveUnchecked(OnInteger::Offset(offsetIn(Type, Subtracts)), Skip::AddressSpace,
                                Place);
  PointerOffset Offset = offsetIn(Type, Subtracts);
  Offset.is_signed = cast<Expr>(Index)->getType()->isSignedIntegerOrEnumerationType();
  Offset.is_accessed = TheUses.leadsToUse(E);
  Offset.used_size = TheUses.sizeUsedAt(E);
  if (auto *Sum = dyn_cast<BinaryOperator>(E);
      Sum && BinaryOperator::isNullPointerArithmeticExtension(Context, Sum->getOpcode(),
                                                              Sum->getLHS(), Sum->getRHS()))
    return Marks.markInteger(Index, OnInteger::OffsetFromNull(Offset), Place, Type);
  if (markIndex(E, Subtracts, Offset, Place))
    return;
  Unbounded.insert(E);
  // An access at a literal offset is the commonest case by far, and faults if it wraps.
  bool IsLiteral = isa<IntegerLiteral>(cast<Expr>(Index)->IgnoreParenImpCasts()) && !Subtracts;
  if (Offset.used_size || !(Offset.is_accessed && IsLiteral))
    Marks.markInteger(Index, OnInteger::Offset(Offset), Place, Type);
}

/// Whether the array is reached through a cast, or by an offset that no bounds hold in.
bool Offsets::mayLieOutside(Expr *Array) const {
  for (Expr *E = withoutPointerMarkers(Array); !Unbounded.contains(E);) {
    const auto *Cast = dyn_cast<CastExpr>(E);
    if (Cast && Cast->getCastKind() == CK_BitCast)
      break;
    if (isa<ArraySubscriptExpr, BinaryOperator>(E))
      E = withoutPointerMarkers(cast<Expr>(operand(E, pointerSide(E))));
    else if (isa<CastExpr, MemberExpr, UnaryOperator>(E))
      E = withoutPointerMarkers(cast<Expr>(operand(E, 0)));
    else
      return false;
  }
  return true;
}

/// Returns whether E is an offset into an array whose bounds are checked. If so it cannot wrap, or
/// leave its object, without a report.
bool Offsets::markIndex(Expr *E, bool Subtracts, const PointerOffset &Offset,
                        SourceLocation Place) {
  Expr *Base = withoutPointerMarkers(cast<Expr>(operand(E, pointerSide(E))));
  Stmt *&Index = operand(E, 1 - pointerSide(E));
  auto *Cast = dyn_cast<ImplicitCastExpr>(Base);
  Expr *Array = Cast ? Cast->getSubExpr()->IgnoreParens() : nullptr;
  DeclaredSize Declared = Array ? declaredSize(Marks, Array) : DeclaredSize();
  Expr *Count = Declared.Value;
  if (!Count && (!Cast || Cast->getCastKind() != CK_ArrayToPointerDecay))
    return false;

  QualType Type = Array->getType();
  ArrayIndex Element{
      cast<Expr>(Index)->getType()->isSignedIntegerOrEnumerationType(),
      Subtracts,
      Maybe<uint64_t>::None(),
      Declared.IsInBytes ? elementSize(Type, Context) : 1,
      maybe(Declared.IsPassed ? std::optional(Offset) : std::nullopt),
      Offset.used_size && !Declared.IsPassed && mayLieOutside(Array) ? Offset.used_size : 0,
      (TheUses.leadsToUse(E) && !TheUses.isOnTheWay(E)) || TheUses.hasMemberNamed(E)};
  auto Leave = [&](Skip Why) {
    Marks.leaveUnchecked(OnInteger::Index(Element), Why, Place);
    return false;
  };
  if (!Count && isFlexible(Array, Context))
    return Leave(Skip::FlexibleArray);
  if (const auto *Variable = Context.getAsVariableArrayType(Type)) {
    // In `i[*(int (*)[n])p]` the size comes to be only after the index.
    if (pointerSide(E) != 0 && !namedVariable(Array))
      return Leave(Skip::SizeAfterIndex);
    Count = Marks.sizeOnceEvaluated(Variable->getSizeExpr());
  } else if (!Count) {
    uint64_t Size = Context.getAsConstantArrayType(Type)->getZExtSize();
    const auto *Literal = dyn_cast<IntegerLiteral>(cast<Expr>(Index)->IgnoreParenImpCasts());
    if (Literal && !Subtracts && !Element.used_size && Literal->getValue().ult(Size))
      return true;
    Element.count = Maybe<uint64_t>::Some(Size);
  }
  MarkID Mark = Marks.describe(OnInteger::Index(Element), Place, Type);
  if (Declared.IsPassed ? Mark == NoMark : !Marks.isChecked(Mark, Fault::ArrayBounds))
    return false;
  Index = Marks.wrap(cast<Expr>(Index), Mark, Folding::Allowed, Count);
  return true;
}

Expr *Offsets::markStep(UnaryOperator *E) {
  QualType Type = E->getSubExpr()->getType().getUnqualifiedType();
  // After `*p++` the pointer lies beside an object, or the access has been reported.
  if (TheUses.leadsToUse(E))
    return E;
  PointerOffset ByOne = offsetIn(Type, E->isDecrementOp());
  if (!ByOne.scale)
    return E;
  AnyOperation What = E->isPostfix() ? AnyOperation(OnPointer::Step(ByOne.scale, ByOne.is_variable))
                                     : OnInteger::Offset(ByOne);
  MarkID Mark = Marks.describe(What, E->getOperatorLoc(), Type);
  return Mark == NoMark ? E : Marks.wrapStep(E, Context.IntTy, Mark);
}

} // namespace obcheck
