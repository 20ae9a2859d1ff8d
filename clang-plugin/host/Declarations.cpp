#include "host/Declarations.h"
#include "host/Versions.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/Attr.h"
#include "clang/AST/StmtOpenMP.h"

using namespace clang;

namespace obcheck::host {

void forgetValue(VarDecl *Variable) {
  if (EvaluatedStmt *Cache = Variable->getEvaluatedStmt()) {
    Cache->WasEvaluated = false;
#if CLANG_VERSION_MAJOR >= 21
    Cache->CheckedForSideEffects = false;
#endif
  }
}

/// The context shows only as const what the compilation owns.
EvaluationLimit::EvaluationLimit(ASTContext &Context, unsigned Steps)
    : Options(const_cast<LangOptions &>(Context.getLangOpts())),
      Before(Options.ConstexprStepLimit) {
  Options.ConstexprStepLimit = Steps;
}

EvaluationLimit::~EvaluationLimit() { Options.ConstexprStepLimit = Before; }

/// CodeGen copies the text of OpenMP's `assume` attribute to the function, from whichever
/// declaration it meets first. LLVM ignores an assumption that it does not know.
void attachNote(const Decl *Function, StringRef Note) {
  Attr *Assumption = OMPAssumeAttr::CreateImplicit(Function->getASTContext(), Note);
  for (Decl *Declaration : Function->redecls())
    Declaration->addAttr(Assumption);
}

MutableArrayRef<Stmt *> partsOf(OMPAtomicDirective *Directive) {
  struct Open : OMPExecutableDirective {
    static OMPChildren *dataOf(OMPExecutableDirective *It) { return It->*&Open::Data; }
  };
  return Open::dataOf(Directive)->getChildren();
}

/// Only what the global module fragment owns is dropped.
void keepInModuleInterface(Decl *D) {
  if (D->hasOwningModule()) {
    D->setLocalOwningModule(nullptr);
    D->setModuleOwnershipKind(Decl::ModuleOwnershipKind::Unowned);
  }
}

} // namespace obcheck::host
