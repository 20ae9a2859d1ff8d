#include "operations/Folds.h"
#include "host/Declarations.h"
#include "clang/AST/ExprCXX.h"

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

} // namespace

bool foldsAcrossViolation(const Expr *E, ASTContext &Context) {
  Expr::EvalResult Result;
  return E->isPRValue() && E->EvaluateAsRValue(Result, Context) && Result.HasUndefinedBehavior;
}

Stmt *unfoldCalls(Markers &Marks, Stmt *S) {
  ASTContext &Context = Marks.context();
  if (auto *Call = dyn_cast<CallExpr>(S))
    return callHidesViolation(Call, Call->getDirectCallee(), Context) ? Marks.preventFolding(Call)
                                                                      : Call;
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
