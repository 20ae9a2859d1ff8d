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

/// Whether the object is a member that another one follows, or ends such a member.
bool isFollowed(const Expr *Object) {
  for (const auto *Member = dyn_cast<MemberExpr>(Object); Member;) {
    const auto *Field = dyn_cast<FieldDecl>(Member->getMemberDecl());
    if (!Field || Field->getType()->isReferenceType())
      return false;
    if (!isTrailing(Field))
      return true;
    Member =
        Member->isArrow()
            ? nullptr
            : dyn_cast<MemberExpr>(Member->getBase()->IgnoreParenNoopCasts(Field->getASTContext()));
  }
  return false;
}

/// Adds the anonymous members that lead from Record to Field, and then Field. False if none do.
bool findField(const RecordDecl *Record, const FieldDecl *Field,
               SmallVectorImpl<FieldDecl *> &Way) {
  for (FieldDecl *Member : Record->fields()) {
    Way.push_back(Member);
    if (Member == Field || (Member->isAnonymousStructOrUnion() &&
                            findField(Member->getType()->getAsRecordDecl(), Field, Way)))
      return true;
    Way.pop_back();
  }
  return false;
}

} // namespace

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
  if (Context.getLangOpts().PointerOverflowDefined || Element->isSizelessType())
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
  if (!Type->isPointerType() || startsAtLiteralNull(Base, Context))
    return;
  if (Type->getPointeeType().hasAddressSpace())
    return Marks.leaveUnchecked(OnInteger::Offset(offsetIn(Type, Subtracts)), Skip::AddressSpace,
                                Place);
  if (markIndex(E, Subtracts, Place))
    return;
  PointerOffset Offset = offsetIn(Type, Subtracts);
  Offset.is_signed = cast<Expr>(Index)->getType()->isSignedIntegerOrEnumerationType();
  Offset.is_accessed = TheUses.leadsToUse(E);
  Offset.used_size = TheUses.sizeUsedAt(E);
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
                     Maybe<uint64_t>::None(),
                     (TheUses.leadsToUse(E) && !TheUses.isOnTheWay(E)) ||
                         TheUses.hasMemberNamed(E)};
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
  if (!Count || !Array->isGLValue() || holdsStatements(Array))
    return nullptr;
  // Anonymous structs and unions may stand between the two members and the record that holds both.
  llvm::SmallVector<FieldDecl *, 2> Way;
  while (!findField(cast<FieldDecl>(Array->getMemberDecl())->getParent(), Count, Way)) {
    Array = Array->isArrow() ? nullptr : dyn_cast<MemberExpr>(Array->getBase()->IgnoreParens());
    if (!Array || !isa<FieldDecl>(Array->getMemberDecl()))
      return nullptr;
  }
  Expr *Place = Array->getBase();
  if (withoutPointerMarkers(Place)->HasSideEffects(Context))
    return nullptr;
  for (FieldDecl *Step : Way)
    Place = MemberExpr::CreateImplicit(Context, Place, Place->getType()->isPointerType(), Step,
                                       Step->getType(), VK_LValue,
                                       Step->isBitField() ? OK_BitField : OK_Ordinary);
  return Marks.convert(Place, Count->getType().getUnqualifiedType(), CK_LValueToRValue);
}

bool Offsets::isFlexible(const Expr *Array) const {
  const ConstantArrayType *Type = Context.getAsConstantArrayType(Array->getType());
  if (!Type)
    return !Array->getType()->isVariableArrayType();
  const auto *Member = dyn_cast<MemberExpr>(Array);
  const auto *Field = Member ? dyn_cast<FieldDecl>(Member->getMemberDecl()) : nullptr;
  bool IsTrailing = Field && isTrailing(Field);
  DeclaredArray Declared{Type->getZExtSize(), IsTrailing, isFollowed(Array),
                         IsTrailing && isModern(Field->getParent())};
  return obcheck_array_is_flexible(
      Declared, llvm::to_underlying(Context.getLangOpts().getStrictFlexArraysLevel()));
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
