// Asks an object of the C++ library for its size, or for whatever else a precondition speaks of.
#pragma once

#include "host/LateSema.h"
#include "llvm/ADT/DenseMap.h"

namespace obcheck {

/// The name of a member, which may be an operator.
clang::DeclarationName memberName(llvm::StringRef Name, clang::ASTContext &Context);

class Measures {
public:
  Measures(clang::Sema &Actions, clang::ASTContext &Context) : Actions(Actions), Context(Context) {}

  /// The value that Path, in the notation of front/src/library/members.rs, leads to from Object.
  /// The last call is given Argument. Null if there is no such value, or it would run the program's
  /// code.
  clang::Expr *of(clang::Expr *Object, llvm::StringRef Path, clang::SourceLocation Place,
                  clang::Expr *Argument = nullptr);

  /// Sema must not instantiate a template that has markers in it. So each measure is first taken on
  /// trial before any marking, and after this call any other is refused.
  void endTrials() { IsOnTrial = false; }

  host::LateSema &sema() { return Actions; }

private:
  clang::Expr *follow(clang::Expr *Object, llvm::StringRef Path, clang::SourceLocation Place,
                      clang::Expr *Argument);
  bool runsOnlyLibrary(const clang::Stmt *S);
  bool runsOnlyLibrary(const clang::FunctionDecl *Function);

  host::LateSema Actions;
  clang::ASTContext &Context;
  llvm::DenseMap<const clang::FunctionDecl *, bool> Verdicts;
  bool IsOnTrial = true;
};

} // namespace obcheck
