// Marks the uses of polymorphic objects, whose virtual table tells their type.
#pragma once

#include "markers/Markers.h"
#include "operations/Uses.h"
#include "clang/AST/Mangle.h"

namespace obcheck {

class Polymorphic {
public:
  Polymorphic(Markers &Marks, const Uses &Paths);

  /// Marks the operands of S, which are done.
  void mark(clang::Stmt *S);
  void markFunction(clang::FunctionDecl *Function);

private:
  void markCast(clang::CastExpr *E);
  void markDowncast(clang::CastExpr *E);
  void markDelete(clang::CXXDeleteExpr *E);
  void markMember(clang::MemberExpr *E);
  void markOwner(clang::Stmt *&Operand, Operator Op, clang::SourceLocation Place);
  void markAs(const clang::CXXRecordDecl *Class, clang::Stmt *&Operand, Facts Operation,
              clang::SourceLocation Place);
  llvm::StringRef symbolOf(const clang::CXXRecordDecl *Class);

  Markers &Marks;
  const Uses &Paths;
  clang::ASTContext &Context;
  bool HasTypeInformation;
  std::map<const clang::CXXRecordDecl *, std::string> Symbols;
  std::unique_ptr<clang::MangleContext> Mangler{Context.createMangleContext()};
};

} // namespace obcheck
