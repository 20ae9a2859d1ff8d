#include "source/Behaviours.h"
#include "markers/MarkerCalls.h"
#include "source/Attributes.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/AST/ExprCXX.h"

using namespace clang;

namespace obcheck {
namespace {

/// One step towards the core, or null at the core. Type is not sugar.
QualType inner(const Type *Type) {
  if (const auto *Array = dyn_cast<ArrayType>(Type))
    return Array->getElementType();
  if (const auto *Function = dyn_cast<FunctionType>(Type))
    return Function->getReturnType();
  if (const auto *Atomic = dyn_cast<AtomicType>(Type))
    return Atomic->getValueType();
  return Type->isObjCObjectOrInterfaceType() ? QualType() : Type->getPointeeType();
}

/// The type as written. Merging redeclarations and deducing `auto` change the other one.
QualType writtenType(const ValueDecl *D) {
  const auto *Declarator = dyn_cast<DeclaratorDecl>(D);
  const TypeSourceInfo *Written = Declarator ? Declarator->getTypeSourceInfo() : nullptr;
  return Written ? Written->getType() : D->getType();
}

/// The expression whose value E just hands on, if any.
const Expr *passedOn(const Expr *E) {
  if (const Expr *Bare = E->IgnoreParens(); Bare != E)
    return Bare;
  if (const auto *Opaque = dyn_cast<OpaqueValueExpr>(E))
    return Opaque->getSourceExpr();
  if (const auto *Subscript = dyn_cast<ArraySubscriptExpr>(E))
    return Subscript->getBase();
  if (const auto *Block = dyn_cast<StmtExpr>(E)) {
    const auto *Last = dyn_cast_or_null<ValueStmt>(Block->getSubStmt()->body_back());
    return Last ? Last->getExprStmt() : nullptr;
  }
  if (const auto *Pseudo = dyn_cast<PseudoObjectExpr>(E))
    return Pseudo->getResultExpr();
  if (const auto *List = dyn_cast<InitListExpr>(E))
    return List->getNumInits() == 1 && E->getType()->isScalarType() ? List->getInit(0) : nullptr;
  if (const auto *Argument = dyn_cast<CXXDefaultArgExpr>(E))
    return Argument->getExpr();
  if (const auto *Loop = dyn_cast<ArrayInitLoopExpr>(E))
    return Loop->getCommonExpr();
  if (const auto *Parameter = dyn_cast<SubstNonTypeTemplateParmExpr>(E))
    return Parameter->getReplacement();
  if (MarkerCalls::isPointer(E))
    return cast<CallExpr>(E)->getArg(0);
  if (isa<ImplicitCastExpr, UnaryOperator, FullExpr, MaterializeTemporaryExpr>(E))
    return cast<Expr>(*E->child_begin());
  return nullptr;
}

} // namespace

QualType coreOf(QualType Type) {
  for (QualType Next = Type; !Next.isNull(); Next = inner(Type.getTypePtr()))
    Type = Next.getCanonicalType();
  return Type;
}

Behaviour Behaviours::of(QualType Type) {
  while (InUse && !Type.isNull()) {
    const clang::Type *Node = Type.getTypePtr();
    if (const auto *Attributed = dyn_cast<AttributedType>(Node))
      if (Behaviour Written = WrittenBehaviour::of(Attributed); Written != Behaviour::None)
        return Written;
    if (const auto *Operand = dyn_cast<TypeOfExprType>(Node))
      return of(Operand->getUnderlyingExpr());
    if (const auto *Operand = dyn_cast<DecltypeType>(Node))
      return of(Operand->getUnderlyingExpr());
    if (const auto *Operand = dyn_cast<TypeOfType>(Node)) {
      Type = Operand->getUnmodifiedType();
      continue;
    }
    // Substituting into an alias template forgets which annotation its pattern had.
    if (const auto *Instance = dyn_cast<TemplateSpecializationType>(Node))
      if (const auto *Alias = dyn_cast_or_null<TypeAliasTemplateDecl>(
              Instance->getTemplateName().getAsTemplateDecl()))
        if (Behaviour Own = of(Alias->getTemplatedDecl()->getUnderlyingType());
            Own != Behaviour::None)
          return Own;
    if (isa<DeducedType>(Node))
      break;
    QualType Plainer = Node->getLocallyUnqualifiedSingleStepDesugaredType();
    Type = Plainer.getTypePtr() != Node ? Plainer : inner(Node);
  }
  return Behaviour::None;
}

Behaviour Behaviours::of(const ValueDecl *D) {
  if (!InUse)
    return Behaviour::None;
  if (const auto *Binding = dyn_cast<BindingDecl>(D))
    return of(Binding->getBinding());
  QualType Type = writtenType(D);
  if (Behaviour Written = of(Type); Written != Behaviour::None)
    return Written;
  // Before C++14, and for __auto_type, the deduced type may have replaced the `auto`.
  const auto *Method = dyn_cast<CXXMethodDecl>(D);
  if (!Type->getContainedDeducedType() && !(Method && Method->getParent()->isLambda() &&
                                            Method->getReturnTypeSourceRange().isInvalid()))
    return Behaviour::None;
  // The entry is there early for a function that calls itself.
  if (auto [Entry, IsNew] = Deduced.try_emplace(D); !IsNew)
    return Entry->second;
  Behaviour Found = inferDeduced(D);
  return Deduced[D] = Found;
}

Behaviour Behaviours::inferDeduced(const ValueDecl *D) {
  if (const auto *Variable = dyn_cast<VarDecl>(D))
    return of(Variable->getAnyInitializer());
  Behaviour Found = Behaviour::None;
  llvm::SmallVector<const Stmt *> Statements = {D->getBody()};
  while (!Statements.empty()) {
    const Stmt *S = Statements.pop_back_val();
    if (const auto *Return = dyn_cast_or_null<ReturnStmt>(S))
      Found = std::max(Found, of(Return->getRetValue()));
    else if (S && !isa<Expr>(S))
      llvm::append_range(Statements, S->children());
  }
  return Found;
}

Behaviour Behaviours::remembered(const Expr *E) {
  // Generated code has chains of operators that are longer than a stack would bear.
  llvm::SmallVector<const Expr *> Chain;
  for (const Expr *Link = E; Link && !Expressions.contains(Link);) {
    Chain.push_back(Link);
    const auto *Binary = dyn_cast<BinaryOperator>(Link);
    Link = Binary ? Binary->getLHS() : passedOn(Link);
  }
  for (const Expr *Link : llvm::reverse(Chain)) {
    Behaviour Found = infer(Link);
    Expressions[Link] = Found;
  }
  return Expressions.lookup(E);
}

Behaviour Behaviours::infer(const Expr *E) {
  if (E->getType().isNull() || !coreOf(E->getType())->isIntegerType())
    return Behaviour::None;
  const auto *Unary = dyn_cast<UnaryOperator>(E);
  const auto *Cast = dyn_cast<ImplicitCastExpr>(E);
  if ((Unary && Unary->getOpcode() == UO_LNot) || (Cast && E->getType()->isBooleanType()))
    return Behaviour::None;
  if (const Expr *Source = passedOn(E))
    return of(Source);
  if (const auto *Binary = dyn_cast<BinaryOperator>(E))
    return inferBinary(Binary);
  if (const auto *Choice = dyn_cast<AbstractConditionalOperator>(E))
    return std::max(of(Choice->getTrueExpr()), of(Choice->getFalseExpr()));
  if (const auto *Name = dyn_cast<DeclRefExpr>(E))
    return of(Name->getDecl());
  if (const auto *Member = dyn_cast<MemberExpr>(E))
    return of(Member->getMemberDecl());
  if (const auto *Explicit = dyn_cast<ExplicitCastExpr>(E))
    return of(Explicit->getTypeAsWritten());
  if (const auto *Call = dyn_cast<CallExpr>(E)) {
    if (const FunctionDecl *Callee = Call->getDirectCallee())
      return of(Callee);
    const auto *Indirect = dyn_cast<BinaryOperator>(Call->getCallee()->IgnoreParens());
    return of(Indirect && Indirect->isPtrMemOp() ? Indirect->getRHS() : Call->getCallee());
  }
  return of(E->getType());
}

Behaviour Behaviours::inferBinary(const BinaryOperator *E) {
  const Expr *Left = E->getLHS(), *Right = E->getRHS();
  if (E->isCommaOp() || E->isPtrMemOp())
    return of(Right);
  if (E->isAssignmentOp())
    return of(Left);
  if (E->isComparisonOp() || E->isLogicalOp())
    return Behaviour::None;
  if (E->getType()->isPointerType())
    return of(Left->getType()->isPointerType() ? Left : Right);
  return Left->getType()->isPointerType() ? Behaviour::None : ofOperation(E);
}

Behaviour Behaviours::ofOperation(const BinaryOperator *E) {
  // The type of a shift is that of its left side alone.
  bool IsShift = E->isShiftOp() || E->isShiftAssignOp();
  return std::max(of(E->getLHS()), IsShift ? Behaviour::None : of(E->getRHS()));
}

Behaviour Behaviours::ofConversion(const ImplicitCastExpr *E) {
  if (E->isPartOfExplicitCast())
    return Behaviour::None;
  return std::max(of(E->getSubExpr()), of(E->getType()));
}

} // namespace obcheck
