#include "operations/Calls.h"
#include "markers/Tree.h"
#include "operations/NonNull.h"
#include "clang/AST/Attr.h"
#include "clang/AST/ExprCXX.h"
#include "clang/Basic/Builtins.h"

using namespace clang;

namespace obcheck {
namespace {

/// Whether the compiler or the standard library provides the function. Their `noreturn` functions
/// keep their word, and a check would cost bytes at each `assert`.
bool isStandard(const FunctionDecl *Function, const Describer &Marks) {
  static constexpr llvm::StringLiteral OfC[] = {
      "_Exit",   "_exit",        "_longjmp",   "abort",      "exit",
      "longjmp", "pthread_exit", "quick_exit", "siglongjmp", "thrd_exit"};
  StringRef Name = Function->getIdentifier() ? Function->getName() : "";
  return Function->getBuiltinID() || (Function->isExternC() && llvm::is_contained(OfC, Name)) ||
         (Marks.isInSystemCode(Function->getFirstDecl()->getLocation()) &&
          (Function->isInStdNamespace() || Name.starts_with("__")));
}

/// Whether the definition that will run is in this file, where it gets a check of its own.
bool isDefinedHere(const FunctionDecl *Function) {
  const FunctionDecl *Definition = Function->getDefinition();
  return Definition && Definition->hasBody() && !Definition->isWeak() &&
         !Definition->hasAttr<NakedAttr>();
}

} // namespace

Stmt *Calls::mark(Stmt *S) {
  markNonNullOperands(Marks, S);
  if (auto *Call = dyn_cast<CallExpr>(S))
    return Call->getBuiltinCallee() ? markBuiltin(Call) : markNoreturn(Call);
  if (auto *Binary = dyn_cast<BinaryOperator>(S); Binary && Binary->isPtrMemOp())
    markMemberPointer(Binary);
  else if (auto *Attributed = dyn_cast<AttributedStmt>(S))
    return markAssumptions(Attributed);
  return S;
}

Expr *Calls::markNoreturn(CallExpr *E) {
  const FunctionDecl *Callee = E->getDirectCallee();
  if (Callee) {
    // The overrider of a virtual function may return.
    const auto *Method = dyn_cast<CXXMethodDecl>(Callee);
    if (!Callee->isNoReturn() || (Method && Method->isVirtual()) || isStandard(Callee, Marks) ||
        isDefinedHere(Callee))
      return E;
  } else if (QualType Pointee = E->getCallee()->getType()->getPointeeType();
             Pointee.isNull() || !Pointee->isFunctionType() ||
             !Pointee->castAs<FunctionType>()->getNoReturnAttr()) {
    return E;
  }
  AtPoint What = AtPoint::NoreturnCall(Marks.declarationName(Callee));
  return Marks.after(Marks.pointMarker(What, E->getExprLoc()), E);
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

void Calls::markMemberPointer(BinaryOperator *E) {
  QualType Type = E->getRHS()->getType();
  OnInteger What = Type->isMemberFunctionPointerType() ? OnInteger::MemberFunctionPointer()
                                                       : OnInteger::MemberPointer();
  markAsBool(Marks, operand(E, 1), What, E->getOperatorLoc(), Type);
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
