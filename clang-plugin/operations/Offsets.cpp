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
      Marks.markOperand(lastOperand(E), {Operator::Difference}, Binary->getOperatorLoc());
  } else if (auto *Unary = dyn_cast<UnaryOperator>(E)) {
    if (Unary->isIncrementDecrementOp() && Unary->getSubExpr()->getType()->isPointerType())
      return markStep(Unary);
  }
  return E;
}

/// Zero if it is not a constant.
uint64_t Offsets::strideOf(QualType Pointer) const {
  QualType Element = Pointer->getPointeeType();
  if (Element->isVoidType() || Element->isFunctionType())
    return 1;
  bool IsFixed =
      !Element->isIncompleteType() && Element->isConstantSizeType() && !Element->isSizelessType();
  return IsFixed ? Context.getTypeSizeInChars(Element).getQuantity() : 0;
}

void Offsets::markOffset(Expr *E, bool Subtracts, SourceLocation Place) {
  auto *Base = cast<Expr>(operand(E, pointerSide(E)));
  Stmt *&Index = operand(E, 1 - pointerSide(E));
  QualType Type = Base->getType();
  if (!Type->isPointerType() || Type->getPointeeType().hasAddressSpace() ||
      startsAtLiteralNull(Base, Context))
    return;
  Facts Operation{Operator::Offset};
  Operation.Operand = Marks.integer(cast<Expr>(Index)->getType());
  Operation.Negates = Subtracts;
  Operation.IsUsed = Paths.leadsToUse(E);
  if (markIndex(E, Operation, Place))
    return;
  Operation.Size = Context.getLangOpts().PointerOverflowDefined ? 0 : strideOf(Type);
  Operation.UsedSize = Paths.sizeUsedAt(E);
  // The commonest case by far, which the pass would only find to be harmless.
  bool IsNear = isa<IntegerLiteral>(cast<Expr>(Index)->IgnoreParenImpCasts()) && !Subtracts;
  if (Operation.UsedSize || (Operation.Size && !(Operation.IsUsed && IsNear)))
    Marks.markOperand(Index, Operation, Place, Type);
}

/// Returns whether E is an offset into an array whose bounds are checked.
bool Offsets::markIndex(Expr *E, Facts Operation, SourceLocation Place) {
  Expr *Base = withoutPointerMarkers(cast<Expr>(operand(E, pointerSide(E))));
  Stmt *&Index = operand(E, 1 - pointerSide(E));
  const auto *Cast = dyn_cast<ImplicitCastExpr>(Base);
  Expr *Array = Cast ? cast<ImplicitCastExpr>(Base)->getSubExpr()->IgnoreParens() : nullptr;
  auto *Member = dyn_cast_or_null<MemberExpr>(Array);
  Expr *Count = Member ? countOf(Member) : nullptr;
  if (!Count && (!Cast || Cast->getCastKind() != CK_ArrayToPointerDecay || isFlexible(Array)))
    return false;

  QualType Type = Array->getType();
  if (const auto *Variable = Context.getAsVariableArrayType(Type)) {
    // In `i[*(int (*)[n])p]` the size comes to be only after the index.
    if (pointerSide(E) != 0 && !namedVariable(Array))
      return false;
    Count = Marks.sizeOnceEvaluated(Variable->getSizeExpr());
  } else if (!Count) {
    Operation.Size = Context.getAsConstantArrayType(Type)->getZExtSize();
    const auto *Literal = dyn_cast<IntegerLiteral>(cast<Expr>(Index)->IgnoreParenImpCasts());
    if (Literal && !Operation.Negates && Literal->getValue().ult(Operation.Size))
      return true;
  }
  Operation.Op = Operator::Index;
  Operation.IsUsed &= !Paths.isOnTheWay(E);
  uint32_t Mark = Marks.describe(Operation, Place, Type);
  if (Mark != NoMark)
    Index = Marks.wrap(cast<Expr>(Index), Mark, Folding::Allowed, Count);
  return Mark != NoMark;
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
  using Level = LangOptions::StrictFlexArraysLevelKind;
  Level Strictness = Context.getLangOpts().getStrictFlexArraysLevel();
  if (Type->isZeroSize())
    return Strictness != Level::IncompleteOnly;
  const auto *Member = dyn_cast<MemberExpr>(Array);
  const auto *Field = Member ? dyn_cast<FieldDecl>(Member->getMemberDecl()) : nullptr;
  if (!Field || !isTrailing(Field))
    return false;
  if (Type->getZExtSize() == 1)
    return Strictness <= Level::OneZeroOrIncomplete;
  return Strictness == Level::Default && !isModern(Field->getParent());
}

Expr *Offsets::markStep(UnaryOperator *E) {
  QualType Type = E->getSubExpr()->getType().getUnqualifiedType();
  Facts Operation{E->isPostfix() ? Operator::PointerStep : Operator::Offset};
  Operation.Operand = Marks.integer(Context.IntTy);
  Operation.Negates = E->isDecrementOp();
  Operation.Size = strideOf(Type);
  // After `*p++` the pointer lies beside an object, or the access has been reported.
  if (!Operation.Size || Paths.leadsToUse(E) || Context.getLangOpts().PointerOverflowDefined)
    return E;
  uint32_t Mark = Marks.describe(Operation, E->getOperatorLoc(), Type);
  return Mark == NoMark ? E : Marks.wrapStep(E, Context.IntTy, Mark);
}

} // namespace obcheck
