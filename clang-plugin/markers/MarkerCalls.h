// Declares the functions that markers call, and builds those calls.
#pragma once

#include "Rust.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/Expr.h"
#include <map>

namespace obcheck {

/// Whether the constant evaluator sees through a marker. It must, unless it would fold a violation.
/// A pure marker has no side effects even where handlers may throw.
enum class Folding : uint8_t { Allowed, Prevented, Pure };

class MarkerCalls {
public:
  MarkerCalls(clang::ASTContext &Context, Frontend &Rust) : Context(Context), Rust(Rust) {}

  /// A call that yields Result.
  clang::Expr *number(unsigned Result, MarkID Mark, Folding Fold, clang::SourceLocation Place,
                      clang::Expr *Size = nullptr);
  /// A call that yields Operand, as the type Result.
  clang::Expr *pointer(clang::Expr *Operand, clang::QualType Result, MarkID Mark, Folding Fold);
  static bool isPointer(const clang::Stmt *S);

  clang::Expr *literal(uint32_t Value, clang::SourceLocation Place);
  clang::Expr *convert(clang::Expr *Value, clang::QualType Type, clang::CastKind Kind);

private:
  clang::FunctionDecl *declare(llvm::StringRef Name, llvm::ArrayRef<clang::QualType> Parameters,
                               Folding Fold);
  void define(clang::FunctionDecl *Marker, clang::Expr *Result);
  clang::Expr *call(clang::FunctionDecl *Marker, llvm::ArrayRef<clang::Expr *> Arguments,
                    clang::QualType Type, clang::SourceLocation Place);

  clang::ASTContext &Context;
  Frontend &Rust;
  std::map<std::tuple<unsigned, Folding, bool>, clang::FunctionDecl *> NumberMarkers;
  std::map<std::pair<const clang::Type *, Folding>, clang::FunctionDecl *> PointerMarkers;
};

} // namespace obcheck
