// Changes declarations in ways for which Clang has no interface.
#pragma once

#include "clang/AST/Decl.h"

namespace clang {
class OMPAtomicDirective;
} // namespace clang

namespace obcheck::host {

/// Drops the value that the constant evaluator has cached for the variable's initialiser.
void forgetValue(clang::VarDecl *Variable);

/// Lowers the constant evaluator's limit on steps, for as long as it lives.
class EvaluationLimit {
public:
  EvaluationLimit(clang::ASTContext &Context, unsigned Steps);
  ~EvaluationLimit();

private:
  clang::LangOptions &Options;
  unsigned Before;
};

/// Has Note appear in the attribute `llvm.assume` of each function that CodeGen emits for Function.
void attachNote(const clang::Decl *Function, llvm::StringRef Note);

/// The operands that CodeGen takes from an atomic directive, which are nodes of its statement.
llvm::MutableArrayRef<clang::Stmt *> partsOf(clang::OMPAtomicDirective *Directive);

/// Keeps a declaration in a reduced module interface, though nothing refers to it.
void keepInModuleInterface(clang::Decl *D);

} // namespace obcheck::host
