// Has Sema build and instantiate after the end of the file, which it does not expect.
#pragma once

#include "clang/AST/DeclCXX.h"
#include "clang/AST/Expr.h"

namespace clang {
class Sema;
} // namespace clang

namespace obcheck::host {

/// Nothing that these do is diagnosed. Where the source would have an error, they return null.
class LateSema {
public:
  explicit LateSema(clang::Sema &Actions) : Actions(Actions) {}

  /// The members of this name, inherited ones too.
  llvm::SmallVector<clang::NamedDecl *, 4> members(clang::CXXRecordDecl *Class,
                                                   clang::DeclarationName Name);
  /// `Object.Name(Arguments)`
  clang::Expr *call(clang::Expr *Object, clang::DeclarationName Name,
                    llvm::MutableArrayRef<clang::Expr *> Arguments, clang::SourceLocation Place);
  /// A glvalue of a base as one of the class that is derived from it.
  clang::Expr *downcast(clang::Expr *Object, clang::QualType Derived);

  /// Gives a template's instance its body, but not the functions that it calls. False on an error.
  bool instantiate(clang::FunctionDecl *Function);
  /// Instantiates all that `call` and `instantiate` have asked for since. False on an error.
  bool instantiatePending();
  void dropPending();

private:
  clang::Sema &Actions;
};

} // namespace obcheck::host
