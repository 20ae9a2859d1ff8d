// Builds markers. A marker wraps one operand and leaves its value alone, so Clang still evaluates
// and emits the operation itself, and a marker that the pass cannot place does no harm:
//
//   integer   operand | (T)mark(N)       mark returns 0
//   floating  operand / (T)mark(N)       mark returns 1
//   pointer   mark(operand, N)           mark returns its operand
//
// Only `unsigned` and pointers cross a call, so no calling convention can disguise an operand.
#pragma once

#include "Policies.h"
#include "Rust.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/Expr.h"
#include <map>

namespace obcheck {

/// Whether the constant evaluator sees through a marker. It must, unless it would fold a violation.
enum class Folding : uint8_t { Allowed, Prevented };

class Markers {
public:
  Markers(clang::ASTContext &Context, Frontend &Rust, Policies &Source);

  clang::ASTContext &context() const { return Context; }
  Policies &policies() const { return Source; }

  /// The function, or variable, to which the next operations belong.
  void enter(const clang::Decl *Owner);

  /// Completes the facts with the place and the type's name. Returns NoMark if no check applies.
  uint32_t describe(Facts Operation, clang::SourceLocation Place, clang::QualType Type);
  llvm::StringRef typeName(clang::QualType Type);

  clang::Expr *wrap(clang::Expr *Operand, uint32_t Mark, Folding Fold);
  /// Value, which may be of any type, in a form that the constant evaluator gives up on.
  clang::Expr *preventFolding(clang::Expr *Value);
  /// The same variable, in a form that is read from memory even if it is a constant.
  clang::Expr *throughMemory(clang::DeclRefExpr *Variable);
  static bool isPointerMarker(const clang::Stmt *S);

  /// The variable that carries the facts to the pass, also through a bitcode file.
  clang::VarDecl *finish();

private:
  clang::Expr *callNumberMarker(unsigned Result, uint32_t Mark, Folding Fold,
                                clang::SourceLocation Place);
  clang::FunctionDecl *declare(llvm::StringRef Name, llvm::ArrayRef<clang::QualType> Parameters);
  void define(clang::FunctionDecl *Marker, clang::Expr *Result);
  clang::Expr *call(clang::FunctionDecl *Marker, llvm::ArrayRef<clang::Expr *> Arguments,
                    clang::QualType Type, clang::SourceLocation Place);
  clang::Expr *literal(uint32_t Value, clang::SourceLocation Place);
  clang::Expr *convert(clang::Expr *Value, clang::QualType Type, clang::CastKind Kind);
  llvm::StringRef fileName(const char *Presumed);

  clang::ASTContext &Context;
  Frontend &Rust;
  Policies &Source;
  clang::PrintingPolicy Printing;
  std::string Function;
  clang::FunctionDecl *NumberMarkers[2][2] = {};
  std::map<std::pair<const clang::Type *, Folding>, clang::FunctionDecl *> PointerMarkers;
  std::map<const char *, std::string> FileNames;
  std::map<const clang::Type *, std::string> TypeNames;
};

} // namespace obcheck
