// Marks the ways in which a function must not end.
#pragma once

#include "markers/Markers.h"
#include "clang/AST/Mangle.h"
#include "llvm/ADT/DenseSet.h"

namespace obcheck {

class Exits {
public:
  explicit Exits(Markers &Marks) : Marks(Marks), Context(Marks.context()) {}

  /// Marks a `return` of the current function, and gives what takes its place.
  clang::Stmt *markReturn(clang::ReturnStmt *S);

  /// Marks a function whose body is done.
  void markFunction(clang::FunctionDecl *Function);

private:
  void markEnd(clang::FunctionDecl *Function);
  void markCoroutine(clang::FunctionDecl *Function, clang::CoroutineBodyStmt *Body);
  void markDeallocation(clang::FunctionDecl *Function);
  void markPureCalls(const clang::CXXRecordDecl *Class);
  clang::CompoundStmt *block(llvm::ArrayRef<clang::Stmt *> Statements, clang::SourceRange Range);

  Markers &Marks;
  clang::ASTContext &Context;
  llvm::DenseSet<const clang::CXXRecordDecl *> AbstractClasses;
  /// It numbers local classes of one name as it meets them, so there must be only one.
  std::unique_ptr<clang::MangleContext> Mangler{Context.createMangleContext()};
};

} // namespace obcheck
