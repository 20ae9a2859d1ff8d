#include "operations/Lifetimes.h"
#include "markers/Tree.h"
#include "clang/AST/StmtCXX.h"
#include "clang/Basic/Builtins.h"

using namespace clang;

namespace obcheck {
namespace {

void markStatics(Markers &Marks, DeclStmt *S) {
  for (Decl *D : llvm::to_vector(S->decls())) {
    const auto *Variable = dyn_cast<VarDecl>(D);
    if (!Variable || !Variable->isStaticLocal() || Variable->isConstexpr() ||
        !Variable->getInit() ||
        (Variable->hasConstantInitialization() && !Variable->needsDestruction(Marks.context())))
      continue;
    if (Expr *Marker =
            Marks.pointMarker(AtPoint::PassStatic(), D->getLocation(), Variable->getType()))
      Marks.evaluateBeside(S, Markers::Side::Before, D, Marker);
  }
}

/// By name, because -fno-builtin does not change what it does.
bool callsExit(const CallExpr *Call) {
  const FunctionDecl *Callee = Call->getDirectCallee();
  return Callee && Callee->getIdentifier() && Callee->getName() == "exit" && Callee->isExternC();
}

} // namespace

Stmt *markLifetimes(Markers &Marks, Stmt *S) {
  if (auto *Declarations = dyn_cast<DeclStmt>(S)) {
    if (Marks.context().getLangOpts().CPlusPlus)
      markStatics(Marks, Declarations);
  } else if (auto *Call = dyn_cast<CallExpr>(S)) {
    if (Call->getBuiltinCallee() == Builtin::BI__builtin_coro_resume)
      Marks.markPointer(argument(Call, 0), OnPointer::Resume(), Call->getBeginLoc());
    else if (callsExit(Call))
      return Marks.after(Marks.pointMarker(AtPoint::Exit(), Call->getBeginLoc()), Call);
  } else if (isa<ForStmt, WhileStmt, DoStmt, CXXForRangeStmt>(S) &&
             isa<FunctionDecl>(Marks.owner())) {
    // A pragma may speak of only this loop.
    Marks.markFunction(OnFunction::Loops(), S->getBeginLoc());
  }
  return S;
}

void markProgress(Markers &Marks, const FunctionDecl *Function) {
  // Even a function without a loop promises that what it calls makes progress.
  Marks.markFunction(OnFunction::Loops(), Function->getLocation());
  if (isa_and_present<CoroutineBodyStmt>(Function->getBody()))
    Marks.markFunction(OnFunction::Coroutine(), Function->getLocation());
}

} // namespace obcheck
