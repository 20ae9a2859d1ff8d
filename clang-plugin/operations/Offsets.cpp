#include "operations/Offsets.h"
#include "markers/Tree.h"
#include "clang/AST/DeclTemplate.h"

using namespace clang;

namespace obcheck {
namespace {

/// Such a class is no C structure, and is not allocated with room to spare.
bool isModern(const RecordDecl *Record) {
  const auto *Class = dyn_cast<CXXRecordDecl>(Record);
  if (!Class)
    return false;
  const auto *Outer = dyn_cast<RecordDecl>(Class->getParent());
  return isTemplateInstantiation(Class->getTemplateSpecializationKind()) ||
         llvm::any_of(Class->methods(), [](const Decl *Method) { return !Method->isImplicit(); }) ||
         (Outer && Class->isAnonymousStructOrUnion() && isModern(Outer));
}

bool isTrailing(const FieldDecl *Field) {
  const RecordDecl *Record = Field->getParent();
  return Record->isUnion() || Field->getFieldIndex() + 1 == Record->getNumFields();
}

Expr *withoutPointerMarkers(Expr *E) {
  for (E = E->IgnoreParens(); Markers::isPointerMarker(E);)
    E = cast<CallExpr>(E)->getArg(0)->IgnoreParens();
  return E;
}

bool holdsStatements(const Stmt *S) {
  return S && (isa<StmtExpr>(S) || llvm::any_of(S->children(), holdsStatements));
}

/// Stands for any offset in a remark that its wrapping is not checked.
OnPointer anyStep() { return OnPointer::Step(1); }

} // namespace

Expr *Offsets::mark(Expr *E) {
  if (auto *Subscript = dyn_cast<ArraySubscriptExpr>(E)) {
    if (Subscript->getBase()->getType()->isPointerType())
      markOffset(E, false, Marks.tokenAfter(Subscript->getLHS()));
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

/// The size of an element, if that is a constant.
std::optional<int64_t> Offsets::strideOf(QualType Pointer) const {
  QualType Element = Pointer->getPointeeType();
  if (Element->isVoidType() || Element->isFunctionType())
    return 1;
  if (Element->isIncompleteType() || !Element->isConstantSizeType() || Element->isSizelessType())
    return std::nullopt;
  return Context.getTypeSizeInChars(Element).getQuantity();
}

void Offsets::markOffset(Expr *E, bool Subtracts, SourceLocation Place) {
  auto *Base = cast<Expr>(operand(E, pointerSide(E)));
  Stmt *&Index = operand(E, 1 - pointerSide(E));
  QualType Type = Base->getType();
  if (!Type->isPointerType() || startsAtLiteralNull(Base, Context))
    return;
  if (Type->getPointeeType().hasAddressSpace())
    return Marks.leaveUnchecked(anyStep(), Skip::AddressSpace, Place);
  if (markIndex(E, Subtracts, Place))
    return;
  std::optional<int64_t> Stride = Context.getLangOpts().PointerOverflowDefined ? 0 : strideOf(Type);
  if (!Stride)
    Marks.leaveUnchecked(anyStep(), Skip::VariableStride, Place);
  PointerOffset Offset{cast<Expr>(Index)->getType()->isSignedIntegerOrEnumerationType(),
                       Stride.value_or(0) * (Subtracts ? -1 : 1), TheUses.leadsToUse(E),
                       TheUses.sizeUsedAt(E)};
  // An access at a literal offset is the commonest case by far, and faults if it wraps.
  bool IsLiteral = isa<IntegerLiteral>(cast<Expr>(Index)->IgnoreParenImpCasts()) && !Subtracts;
  if (Offset.used_size || !(Offset.is_accessed && IsLiteral))
    Marks.markInteger(Index, OnInteger::Offset(Offset), Place, Type);
}

/// Returns whether E is an offset into an array whose bounds are checked. If so it cannot wrap, or
/// leave its object, without a report.
bool Offsets::markIndex(Expr *E, bool Subtracts, SourceLocation Place) {
  Expr *Base = withoutPointerMarkers(cast<Expr>(operand(E, pointerSide(E))));
  Stmt *&Index = operand(E, 1 - pointerSide(E));
  auto *Cast = dyn_cast<ImplicitCastExpr>(Base);
  Expr *Array = Cast ? Cast->getSubExpr()->IgnoreParens() : nullptr;
  auto *Member = dyn_cast_or_null<MemberExpr>(Array);
  Expr *Count = Member ? countOf(Member) : nullptr;
  if (!Count && (!Cast || Cast->getCastKind() != CK_ArrayToPointerDecay))
    return false;

  QualType Type = Array->getType();
  ArrayIndex Element{cast<Expr>(Index)->getType()->isSignedIntegerOrEnumerationType(), Subtracts,
                     Maybe<uint64_t>::None(), TheUses.leadsToUse(E) && !TheUses.isOnTheWay(E)};
  auto Leave = [&](Skip Why) {
    Marks.leaveUnchecked(OnInteger::Index(Element), Why, Place);
    return false;
  };
  if (!Count && isFlexible(Array))
    return Leave(Skip::FlexibleArray);
  if (const auto *Variable = Context.getAsVariableArrayType(Type)) {
    // In `i[*(int (*)[n])p]` the size comes to be only after the index.
    if (pointerSide(E) != 0 && !namedVariable(Array))
      return Leave(Skip::SizeAfterIndex);
    Count = Marks.sizeOnceEvaluated(Variable->getSizeExpr());
  } else if (!Count) {
    uint64_t Size = Context.getAsConstantArrayType(Type)->getZExtSize();
    const auto *Literal = dyn_cast<IntegerLiteral>(cast<Expr>(Index)->IgnoreParenImpCasts());
    if (Literal && !Subtracts && Literal->getValue().ult(Size))
      return true;
    Element.count = Maybe<uint64_t>::Some(Size);
  }
  MarkID Mark = Marks.describe(OnInteger::Index(Element), Place, Type);
  if (!Marks.isChecked(Mark))
    return false;
  Index = Marks.wrap(cast<Expr>(Index), Mark, Folding::Allowed, Count);
  return true;
}

/// The value of the member that `counted_by` names, if it can be read again without harm.
Expr *Offsets::countOf(MemberExpr *Array) {
  const auto *Field = dyn_cast<FieldDecl>(Array->getMemberDecl());
  const auto *Counted = Field ? Field->getType()->getAs<CountAttributedType>() : nullptr;
  const FieldDecl *Count =
      Counted && !Counted->isCountInBytes() ? Field->findCountedByField() : nullptr;
  if (!Count || Count->getParent() != Field->getParent() || !Array->isGLValue() ||
      withoutPointerMarkers(Array->getBase())->HasSideEffects(Context) || holdsStatements(Array))
    return nullptr;
  Expr *Place = MemberExpr::CreateImplicit(
      Context, Array->getBase(), Array->isArrow(), const_cast<FieldDecl *>(Count), Count->getType(),
      VK_LValue, Count->isBitField() ? OK_BitField : OK_Ordinary);
  return Marks.convert(Place, Count->getType().getUnqualifiedType(), CK_LValueToRValue);
}

bool Offsets::isFlexible(const Expr *Array) const {
  const ConstantArrayType *Type = Context.getAsConstantArrayType(Array->getType());
  if (!Type)
    return !Array->getType()->isVariableArrayType();
  const auto *Member = dyn_cast<MemberExpr>(Array);
  const auto *Field = Member ? dyn_cast<FieldDecl>(Member->getMemberDecl()) : nullptr;
  bool IsTrailing = Field && isTrailing(Field);
  DeclaredArray Declared{Type->getZExtSize(), IsTrailing,
                         IsTrailing && isModern(Field->getParent())};
  return obcheck_array_is_flexible(
      Declared, llvm::to_underlying(Context.getLangOpts().getStrictFlexArraysLevel()));
}

Expr *Offsets::markStep(UnaryOperator *E) {
  QualType Type = E->getSubExpr()->getType().getUnqualifiedType();
  // After `*p++` the pointer lies beside an object, or the access has been reported.
  if (TheUses.leadsToUse(E) || Context.getLangOpts().PointerOverflowDefined)
    return E;
  std::optional<int64_t> Stride = strideOf(Type);
  if (!Stride)
    Marks.leaveUnchecked(anyStep(), Skip::VariableStride, E->getOperatorLoc());
  int64_t Scale = Stride.value_or(0) * (E->isDecrementOp() ? -1 : 1);
  if (!Scale)
    return E;
  PointerOffset ByOne{/*is_signed=*/true, Scale, /*is_accessed=*/false, /*used_size=*/0};
  AnyOperation What =
      E->isPostfix() ? AnyOperation(OnPointer::Step(Scale)) : OnInteger::Offset(ByOne);
  MarkID Mark = Marks.describe(What, E->getOperatorLoc(), Type);
  return Mark == NoMark ? E : Marks.wrapStep(E, Context.IntTy, Mark);
}

} // namespace obcheck
