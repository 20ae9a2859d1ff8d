#include "operations/Calls.h"
#include "markers/Tree.h"
#include "clang/AST/Attr.h"
#include "clang/AST/ExprCXX.h"
#include "clang/Basic/Builtins.h"

using namespace clang;

namespace obcheck {

void markNonNull(Markers &Marks, Stmt *&Pointer, const OnPointer &What, SourceLocation Place) {
  // Inside the conversion to `void *`, from where CodeGen takes the alignment for a memcpy.
  Stmt **Slot = &Pointer;
  auto *Cast = dyn_cast<CastExpr>(cast<Expr>(*Slot)->IgnoreParens());
  while (Cast && llvm::is_contained({CK_BitCast, CK_NoOp}, Cast->getCastKind())) {
    Slot = &operand(Cast, 0);
    Cast = dyn_cast<CastExpr>(Cast->getSubExpr()->IgnoreParens());
  }
  const Expr *Value = cast<Expr>(*Slot)->IgnoreParens();
  const auto *Unary = dyn_cast<UnaryOperator>(Value);
  bool IsAddress =
      (Unary && Unary->getOpcode() == UO_AddrOf && namedVariable(Unary->getSubExpr())) ||
      (Cast && Cast->getCastKind() == CK_ArrayToPointerDecay) || isa<CXXThisExpr>(Value);
  if (Value->getType()->isPointerType() && !IsAddress)
    Marks.markPointer(*Slot, What, Place);
}

Stmt *Calls::mark(Stmt *S) {
  if (auto *Call = dyn_cast<CallExpr>(S)) {
    const auto *Method = dyn_cast_or_null<CXXMethodDecl>(Call->getCalleeDecl());
    bool HasObject =
        Method && isa<CXXOperatorCallExpr>(Call) && !Method->isExplicitObjectMemberFunction();
    markArguments(Call->getCalleeDecl(), {Call->getArgs(), Call->getNumArgs()}, HasObject ? 1 : 0);
    return markBuiltin(Call);
  }
  if (auto *Construct = dyn_cast<CXXConstructExpr>(S))
    markArguments(Construct->getConstructor(), {Construct->getArgs(), Construct->getNumArgs()}, 0);
  else if (auto *Binary = dyn_cast<BinaryOperator>(S); Binary && Binary->isPtrMemOp())
    markMemberPointer(Binary);
  else if (auto *Attributed = dyn_cast<AttributedStmt>(S))
    return markAssumptions(Attributed);
  return S;
}

void Calls::markArguments(const Decl *Callee, MutableArrayRef<Expr *> Arguments, unsigned First) {
  const auto *Function = dyn_cast_or_null<FunctionDecl>(Callee);
  for (unsigned Index = 0; Callee && First + Index < Arguments.size(); ++Index) {
    Expr *&Argument = Arguments[First + Index];
    auto Covers = [Index](const NonNullAttr *Attribute) { return Attribute->isNonNull(Index); };
    bool IsDeclared = Function && Index < Function->getNumParams();
    if (!Argument->isPRValue() || !Argument->getType()->isPointerType() ||
        !(llvm::any_of(Callee->specific_attrs<NonNullAttr>(), Covers) ||
          (IsDeclared && Function->getParamDecl(Index)->hasAttr<NonNullAttr>())))
      continue;
    markNonNull(Marks, asChild(Argument), OnPointer::Argument(Index + 1), Argument->getExprLoc());
  }
}

Expr *Calls::markBuiltin(CallExpr *E) {
  using namespace Builtin;
  SourceLocation Place = E->getBeginLoc();
  switch (E->getBuiltinCallee()) {
  case BI__builtin_unreachable:
    return Marks.after(Marks.pointMarker(AtPoint::Unreachable(), Place), E);
  case BI__builtin_assume:
  case BI__assume:
    E->setArg(0, markAssumption(E->getArg(0), Place));
    break;
  case BI__builtin_clz:
  case BI__builtin_clzl:
  case BI__builtin_clzll:
  case BI__builtin_clzs:
  case BI__builtin_clzg:
  case BI__builtin_ctz:
  case BI__builtin_ctzl:
  case BI__builtin_ctzll:
  case BI__builtin_ctzs:
  case BI__builtin_ctzg:
    // A second argument is the result for zero. The evaluator itself refuses a constant zero.
    if (E->getNumArgs() == 1 && !E->isEvaluatable(Context))
      Marks.markInteger(argument(E, 0), OnInteger::CountZeros(), Place);
    break;
  default:
    break;
  }
  return E;
}

/// Each ABI has its own null for these, so the conversion to bool is left to CodeGen.
void Calls::markMemberPointer(BinaryOperator *E) {
  Expr *Pointer = E->getRHS();
  QualType Type = Pointer->getType();
  OnInteger What = Type->isMemberFunctionPointerType() ? OnInteger::MemberFunctionPointer()
                                                       : OnInteger::MemberPointer();
  // Clang's experimental interpreter cannot evaluate the expression that is built here.
  if (Context.getLangOpts().EnableNewConstInterp)
    return Marks.leaveUnchecked(What, Skip::NewInterpreter, E->getOperatorLoc());
  if (!Pointer->isPRValue())
    return Marks.leaveUnchecked(What, Skip::NoCarrier, E->getOperatorLoc());
  MarkID Mark = Marks.describe(What, E->getOperatorLoc(), Type);
  if (Mark == NoMark)
    return;
  SourceLocation Place = Pointer->getExprLoc();
  auto *Once = new (Context) OpaqueValueExpr(Place, Type, VK_PRValue, OK_Ordinary, Pointer);
  Expr *IsSet = Marks.convert(Once, Context.BoolTy, CK_MemberPointerToBoolean);
  Expr *Steps[] = {Once, Marks.wrap(IsSet, Mark, Folding::Allowed),
                   Marks.convert(Once, Type, CK_NoOp)};
  E->setRHS(PseudoObjectExpr::Create(Context, Pointer, Steps, 2));
}

Stmt *Calls::markAssumptions(AttributedStmt *S) {
  if (!hasSpecificAttr<CXXAssumeAttr>(S->getAttrs()))
    return S;
  llvm::SmallVector<const Attr *, 2> Attributes(S->getAttrs());
  for (const Attr *&Attribute : Attributes)
    if (const auto *Assume = dyn_cast<CXXAssumeAttr>(Attribute))
      Attribute = CXXAssumeAttr::CreateImplicit(
          Context, markAssumption(Assume->getAssumption(), Assume->getLocation()),
          Assume->getRange());
  return AttributedStmt::Create(Context, S->getAttrLoc(), Attributes, S->getSubStmt());
}

/// CodeGen evaluates an assumption only if it has no side effects, so the marker must have none.
Expr *Calls::markAssumption(Expr *Condition, SourceLocation Place) {
  bool HasEffects = Condition->HasSideEffects(Context);
  if (HasEffects || !Condition->isPRValue() || !Condition->getType()->isBooleanType()) {
    Marks.leaveUnchecked(OnInteger::Assume(),
                         HasEffects ? Skip::AssumptionHasEffects : Skip::NoCarrier, Place);
    return Condition;
  }
  MarkID Mark = Marks.describe(OnInteger::Assume(), Place, Condition->getType());
  return Mark == NoMark ? Condition : Marks.wrap(Condition, Mark, Folding::Pure);
}

} // namespace obcheck
