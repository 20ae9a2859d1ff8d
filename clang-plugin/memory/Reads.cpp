#include "memory/Reads.h"
#include "markers/Tree.h"
#include "clang/AST/ExprCXX.h"

using namespace clang;

namespace obcheck {
namespace {

bool canHoldToken(QualType Type, const ASTContext &Context) {
  bool IsScalar = (Type->isIntegralOrEnumerationType() && !Type->isBitIntType()) ||
                  Type->isRealFloatingType() ||
                  (Type->isPointerType() && !Type->isVariablyModifiedType());
  return IsScalar && llvm::is_contained({32U, 64U}, Context.getTypeSize(Type));
}

/// The read that gives E its value, through any conversions.
const CastExpr *readIn(const Expr *E) {
  for (const auto *Cast = dyn_cast<CastExpr>(E->IgnoreParens()); Cast;
       Cast = dyn_cast<CastExpr>(Cast->getSubExpr()->IgnoreParens()))
    if (Cast->getCastKind() == CK_LValueToRValue)
      return Cast;
  return nullptr;
}

/// The variable, the literal or the temporary of which Object is a part, or else how it is reached.
const Expr *wholeOf(const Expr *Object) {
  for (;;) {
    Object = Object->IgnoreParenBaseCasts();
    const auto *Member = dyn_cast<MemberExpr>(Object);
    const auto *Element = dyn_cast<ArraySubscriptExpr>(Object);
    if (Member && !Member->isArrow() && isa<FieldDecl>(Member->getMemberDecl()) &&
        !Member->getMemberDecl()->getType()->isReferenceType())
      Object = Member->getBase();
    else if (Element && Element->getBase()->IgnoreParenImpCasts()->getType()->isArrayType())
      Object = Element->getBase()->IgnoreParenImpCasts();
    else
      return Object;
  }
}

bool belongsToPolymorphic(const Expr *Object) {
  const auto *Member = dyn_cast<MemberExpr>(Object);
  const auto *Class =
      Member ? dyn_cast<CXXRecordDecl>(Member->getMemberDecl()->getDeclContext()) : nullptr;
  return Class && Class->isDynamicClass();
}

bool isInUnion(const Expr *Object) {
  for (const Expr *E = Object->IgnoreParenImpCasts(); isa<MemberExpr, ArraySubscriptExpr>(E);
       E = cast<Expr>(*E->child_begin())->IgnoreParenImpCasts())
    if (const auto *Member = dyn_cast<MemberExpr>(E))
      if (const auto *Field = dyn_cast<FieldDecl>(Member->getMemberDecl());
          Field && Field->getParent()->isUnion())
        return true;
  return false;
}

} // namespace

/// Nothing if no token can be there, or another check follows the object.
std::optional<ScalarRead> Reads::describe(const Expr *Object) const {
  Object = Object->IgnoreParens();
  if (!canHoldToken(Object->getType(), Context) || Object->getObjectKind() != OK_Ordinary ||
      Object->getType().hasAddressSpace() || Marks.isInImplicitCode() || Excused.contains(Object))
    return std::nullopt;
  const auto *Binary = dyn_cast<BinaryOperator>(Object);
  const auto *Unary = dyn_cast<UnaryOperator>(Object);
  const Expr *Whole = wholeOf(Object);
  if ((Binary && Binary->isAssignmentOp()) || (Unary && Unary->isIncrementDecrementOp()) ||
      isa<StringLiteral, MaterializeTemporaryExpr, CompoundLiteralExpr>(Whole))
    return std::nullopt;

  const auto *Name = dyn_cast<DeclRefExpr>(Whole);
  const auto *Member = dyn_cast<MemberExpr>(Whole);
  const ValueDecl *Named = Name ? Name->getDecl() : Member ? Member->getMemberDecl() : nullptr;
  const auto *Variable = dyn_cast_or_null<VarDecl>(Named);
  bool IsCaptured = Name && Name->refersToEnclosingVariableOrCapture();
  bool IsReference = Named && Named->getType()->isReferenceType();
  if (Name && Name->isNonOdrUse())
    return std::nullopt;
  if (Variable && !IsReference && !IsCaptured) {
    bool IsSet = Variable->hasInit() || isa<ParmVarDecl>(Variable) || TheLocals.isPrivate(Object);
    // `uninitialized` gives an initialiser to each variable that it follows.
    if (const auto *Comma = dyn_cast_or_null<BinaryOperator>(Variable->getInit());
        Comma && Markers::isPointerMarker(Comma->getLHS()))
      IsSet = TheLocals.isPrivate(Object);
    if (!Variable->hasLocalStorage() || (Whole == Object && IsSet))
      return std::nullopt;
  }
  // A numeric library would lose its vector code.
  bool IsInSystem = Marks.isInSystemCode(Object->getExprLoc());
  if (IsInSystem && !isa<MemberExpr>(Object) && !isOfCxxLibrary(Marks.owner()))
    return std::nullopt;
  return ScalarRead{IsReference || IsCaptured, IsInSystem,
                    /*is_merged=*/false, belongsToPolymorphic(Object)};
}

/// In `x = (x & mask) | bits` the other bits of x need never have been set.
void Reads::noteMerged(const Expr *Value, unsigned Depth) {
  constexpr unsigned Deepest = 4;
  const auto *Binary = dyn_cast<BinaryOperator>(Value->IgnoreParenCasts());
  if (Binary && Depth < Deepest && (Binary->getOpcode() == BO_And || Binary->getOpcode() == BO_Or))
    for (const Expr *Side : {Binary->getLHS(), Binary->getRHS()}) {
      Merged.insert(readIn(Side));
      noteMerged(Side, Depth + 1);
    }
}

void Reads::note(Stmt *S, bool IsOperand) {
  auto *Cast = dyn_cast<CastExpr>(S);
  const auto *Binary = dyn_cast<BinaryOperator>(S);
  const auto *Step = dyn_cast<UnaryOperator>(S);
  if (Cast && Cast->getCastKind() == CK_ToVoid) {
    Unused.insert(readIn(Cast));
  } else if (Cast && Cast->getCastKind() == CK_LValueToRValue) {
    std::optional<ScalarRead> Read = describe(Cast->getSubExpr());
    if (!Read || Unused.contains(Cast) ||
        (Read->is_in_system_header && !IsOperand && !Answers.contains(Cast)))
      return;
    Read->is_merged = Merged.contains(Cast);
    Late.onRead(Cast, OnMemory::Read(*Read), Cast->getSubExpr()->getExprLoc());
  } else if (isa<CompoundAssignOperator>(S) || (Step && Step->isIncrementDecrementOp())) {
    if (std::optional<ScalarRead> Read = describe(cast<Expr>(operand(S, 0)))) {
      Read->is_merged =
          Binary && (Binary->getOpcode() == BO_OrAssign || Binary->getOpcode() == BO_AndAssign);
      Updates.try_emplace(S, *Read);
    }
  } else if (Binary && Binary->getOpcode() == BO_Assign) {
    noteMerged(Binary->getRHS());
    if (Marks.isInSystemCode(Binary->getOperatorLoc()))
      Unused.insert(readIn(Binary->getRHS()));
  } else if (const auto *Return = dyn_cast<ReturnStmt>(S)) {
    const auto *Method = dyn_cast_or_null<CXXMethodDecl>(Marks.owner());
    if (Method && Method->getAccess() == AS_public && Method->getReturnType()->isIntegerType() &&
        Return->getRetValue())
      Answers.insert(readIn(Return->getRetValue()));
  } else if (Binary && Binary->isCommaOp()) {
    Unused.insert(readIn(Binary->getLHS()));
  } else if (isa<CXXNewExpr, InitListExpr>(S) && Marks.isInSystemCode(S->getBeginLoc())) {
    for (const Stmt *Child : S->children())
      Unused.insert(Child ? readIn(cast<Expr>(Child)) : nullptr);
  }
}

void Reads::markUpdate(Stmt *S) {
  auto Update = Updates.find(S);
  if (Update == Updates.end())
    return;
  OnMemory What = OnMemory::Update(Update->second);
  Updates.erase(Update);
  auto *Object = cast<Expr>(operand(S, 0));
  SourceLocation Place = Object->getExprLoc();
  if (!Markers::hasAddress(Object))
    return Marks.leaveUnchecked(What, Skip::NoAddress, Place);
  MarkID Mark = Marks.describe(What, Place, Object->getType());
  if (Mark != NoMark)
    operand(S, 0) = isInUnion(Object) || Marks.liesInPacked(Object)
                        ? Marks.throughPointer(Object, Mark, Folding::Allowed)
                        : Marks.throughPlainPointer(Object, Mark);
}

} // namespace obcheck
