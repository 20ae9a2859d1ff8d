#include "host/LateSema.h"
#include "clang/AST/ExprCXX.h"
#include "clang/Sema/EnterExpressionEvaluationContext.h"
#include "clang/Sema/Lookup.h"
#include "clang/Sema/Sema.h"
#include "llvm/ADT/SmallVectorExtras.h"

using namespace clang;

namespace obcheck::host {
namespace {

/// A suppressed error does not fail the compilation, but a trap still counts it. Sema has no
/// current context if the tree came from a file.
class Quiet {
public:
  explicit Quiet(Sema &Actions)
      : Diags(Actions.getDiagnostics()), WasQuiet(Diags.getSuppressAllDiagnostics()), Errors(Diags),
        InFile(Actions, Actions.getASTContext().getTranslationUnitDecl()) {
    Diags.setSuppressAllDiagnostics(true);
  }
  ~Quiet() { Diags.setSuppressAllDiagnostics(WasQuiet); }

  bool hasFailed() const { return Errors.hasErrorOccurred(); }

private:
  DiagnosticsEngine &Diags;
  bool WasQuiet;
  DiagnosticErrorTrap Errors;
  Sema::ContextRAII InFile;
};

} // namespace

SmallVector<NamedDecl *, 4> LateSema::members(CXXRecordDecl *Class, DeclarationName Name) {
  Quiet Scope(Actions);
  LookupResult Found(Actions, Name, Class->getLocation(), Sema::LookupMemberName);
  Found.suppressDiagnostics();
  Actions.LookupQualifiedName(Found, Class);
  return llvm::map_to_vector<4>(Found, [](NamedDecl *D) { return D->getUnderlyingDecl(); });
}

Expr *LateSema::call(Expr *Object, DeclarationName Name, MutableArrayRef<Expr *> Arguments,
                     SourceLocation Place) {
  // Sema would look for a similar name.
  if (members(Object->getType()->getAsCXXRecordDecl(), Name).empty())
    return nullptr;
  Quiet Scope(Actions);
  EnterExpressionEvaluationContext Runs(Actions,
                                        Sema::ExpressionEvaluationContext::PotentiallyEvaluated);
  CXXScopeSpec Unqualified;
  ExprResult Result =
      Actions.BuildMemberReferenceExpr(Object, Object->getType(), Place, /*IsArrow=*/false,
                                       Unqualified, {}, nullptr, {Name, Place}, nullptr, nullptr);
  if (Result.isUsable())
    Result = Actions.BuildCallExpr(nullptr, Result.get(), Place, Arguments, Place);
  if (Result.isUsable())
    Result = Actions.DefaultLvalueConversion(Result.get());
  if (!Result.isUsable() || Scope.hasFailed() || Result.get()->containsErrors())
    return nullptr;
  return Actions.MaybeCreateExprWithCleanups(Result.get());
}

Expr *LateSema::downcast(Expr *Object, QualType Derived) {
  Quiet Scope(Actions);
  CXXCastPath Path;
  if (Actions.CheckDerivedToBaseConversion(Derived, Object->getType(), Object->getExprLoc(), {},
                                           &Path, /*IgnoreAccess=*/true) ||
      llvm::any_of(Path, [](const CXXBaseSpecifier *Base) { return Base->isVirtual(); }))
    return nullptr;
  return ImplicitCastExpr::Create(Actions.getASTContext(), Derived, CK_BaseToDerived, Object, &Path,
                                  Object->getValueKind(), {});
}

bool LateSema::instantiate(FunctionDecl *Function) {
  Quiet Scope(Actions);
  if (!Function->hasBody() && Function->isImplicitlyInstantiable())
    Actions.InstantiateFunctionDefinition(Function->getLocation(), Function);
  return !Scope.hasFailed() && !Function->isInvalidDecl();
}

bool LateSema::instantiatePending() {
  Quiet Scope(Actions);
  Actions.PerformPendingInstantiations();
  return !Scope.hasFailed();
}

void LateSema::dropPending() { Actions.PendingInstantiations.clear(); }

} // namespace obcheck::host
