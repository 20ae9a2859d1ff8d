// Tells Rust about an operation: where it stands, its type, and the rules that hold there.
#pragma once

#include "Rust.h"
#include "source/Policies.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/Expr.h"
#include <map>

namespace obcheck {

class Describer {
public:
  Describer(clang::ASTContext &Context, Frontend &Rust, Policies &Source);

  clang::ASTContext &context() const { return Context; }
  Policies &policies() const { return Source; }

  /// The function, or variable, to which the next operations belong.
  void enter(const clang::Decl *Owner);
  const clang::Decl *owner() const { return Owner; }
  bool isInImplicitCode() const;
  bool mayWant(Operator Op) const { return obcheck_frontend_may_want(&Rust, Op); }

  /// Completes the facts with the place and the type's name. Returns NoMark if no check applies.
  uint32_t describe(Facts Operation, clang::SourceLocation Place, clang::QualType Type);
  llvm::StringRef typeName(clang::QualType Type);

  Integer integer(clang::QualType Type) const;
  /// The AST does not record where `[`, `(` or the `->` after a conversion stands.
  clang::SourceLocation tokenAfter(const clang::Expr *E) const;

protected:
  clang::ASTContext &Context;
  Frontend &Rust;

private:
  llvm::StringRef fileName(const char *Presumed);

  Policies &Source;
  clang::PrintingPolicy Printing;
  std::string Function;
  const clang::Decl *Owner = nullptr;
  std::map<const char *, std::string> FileNames;
  std::map<const clang::Type *, std::string> TypeNames;
};

} // namespace obcheck
