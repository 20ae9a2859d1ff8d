#include "operations/Folds.h"
#include "host/Declarations.h"
#include "markers/Tree.h"
#include "operations/Alignments.h"
#include "clang/AST/ExprCXX.h"
#include "clang/Basic/Builtins.h"

using namespace clang;

namespace obcheck {
namespace {

/// CodeGen folds only some calls. This keeps a long one from being run where it would not have
/// been.
constexpr unsigned MostSteps = 20000;

/// Whether E calls a constexpr function whose body has a violation for these arguments.
bool callHidesViolation(const Expr *E, const FunctionDecl *Callee, ASTContext &Context) {
  if (!Callee || !Callee->isConstexpr() || Callee->isTrivial() || Callee->isImplicit() ||
      !E->isPRValue() || E->getType()->isVoidType())
    return false;
  host::EvaluationLimit Limit(Context, MostSteps);
  // For a bad shift or conversion the evaluator only makes a note, and goes on.
  llvm::SmallVector<PartialDiagnosticAt, 1> Notes;
  Expr::EvalResult Result;
  Result.Diag = &Notes;
  return E->isEvaluatable(Context, Expr::SE_AllowUndefinedBehavior) &&
         (!E->EvaluateAsRValue(Result, Context) || Result.HasUndefinedBehavior || !Notes.empty());
}

/// Whether E is `(__builtin_assume(...), value)`.
bool assumesFirst(const Expr *E) {
  const auto *Comma = dyn_cast<BinaryOperator>(E->IgnoreParenCasts());
  const auto *Call = Comma && Comma->isCommaOp()
                         ? dyn_cast<CallExpr>(Comma->getLHS()->IgnoreParenCasts())
                         : nullptr;
  return Call && Call->getBuiltinCallee() == Builtin::BI__builtin_assume;
}

/// CodeGen evaluates both arms of a choice if they fold, and would check an assumption that is not
/// reached.
void keepArmsApart(Markers &Marks, ConditionalOperator *Choice) {
  const auto *Function = dyn_cast<FunctionDecl>(Marks.owner());
  if (!Function || Function->isConstexpr() || !Marks.mayCover(Fault::Assumption))
    return;
  for (unsigned Arm : {1, 2})
    if (auto *E = cast<Expr>(operand(Choice, Arm)); assumesFirst(E))
      operand(Choice, Arm) = Marks.preventFolding(E);
}

} // namespace

bool foldsAcrossViolation(const Expr *E, ASTContext &Context) {
  Expr::EvalResult Result;
  return E->isPRValue() && E->EvaluateAsRValue(Result, Context) && Result.HasUndefinedBehavior;
}

bool foldsAcrossBinding(const VarDecl *Reference, ASTContext &Context) {
  Expr::EvalResult Result;
  if (!Reference->getInit()->isGLValue() ||
      !Reference->getInit()->EvaluateAsLValue(Result, Context) || Result.Val.getLValueBase())
    return false;
  // A static reference to a device's registers must stay bound from the start.
  uint64_t Address = Result.Val.getLValueOffset().getQuantity();
  uint32_t Alignment = alignmentOf(Reference->getType().getNonReferenceType(), Context);
  return Reference->hasLocalStorage() || Address == 0 || (Alignment && Address % Alignment);
}

Stmt *preventHarmfulFolding(Markers &Marks, Stmt *S) {
  ASTContext &Context = Marks.context();
  if (auto *Call = dyn_cast<CallExpr>(S))
    return callHidesViolation(Call, Call->getDirectCallee(), Context) ? Marks.preventFolding(Call)
                                                                      : Call;
  if (auto *Choice = dyn_cast<ConditionalOperator>(S))
    keepArmsApart(Marks, Choice);
  // Elsewhere than in a list, CodeGen may expect to find the construction itself.
  if (isa<InitListExpr, CXXParenListInitExpr>(S))
    for (Stmt *&Element : S->children())
      if (auto *E = dyn_cast_or_null<Expr>(Element))
        if (const auto *Construct = dyn_cast<CXXConstructExpr>(E->IgnoreParenCasts());
            Construct && callHidesViolation(E, Construct->getConstructor(), Context))
          Element = Marks.preventFolding(E);
  return S;
}

} // namespace obcheck
