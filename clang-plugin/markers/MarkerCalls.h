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
  clang::Expr *pointer(clang::Expr *Operand, clang::QualType Result, MarkID Mark, Folding Fold,
                       clang::Expr *Size = nullptr);
  /// A call that the constant evaluator gives up on unless Value and Limit are so related.
  clang::Expr *bound(MarkID Mark, Relation Required, clang::Expr *Value, clang::Expr *Limit,
                     clang::SourceLocation Place);
  static bool isPointer(const clang::Stmt *S);

  clang::Expr *literal(uint32_t Value, clang::SourceLocation Place);
  clang::Expr *convert(clang::Expr *Value, clang::QualType Type, clang::CastKind Kind);
  clang::Expr *binary(clang::Expr *Left, clang::BinaryOperatorKind Op, clang::Expr *Right,
                      clang::QualType Type);

private:
  clang::FunctionDecl *declare(llvm::StringRef Name, llvm::ArrayRef<clang::QualType> Parameters,
                               Folding Fold);
  clang::Expr *read(clang::FunctionDecl *Marker, unsigned Parameter);
  clang::Expr *test(clang::FunctionDecl *Marker, Relation Required);
  void define(clang::FunctionDecl *Marker, clang::Expr *Result);
  clang::Expr *call(clang::FunctionDecl *Marker, llvm::ArrayRef<clang::Expr *> Arguments,
                    clang::QualType Type, clang::SourceLocation Place);

  clang::ASTContext &Context;
  Frontend &Rust;
  std::map<std::tuple<unsigned, Folding, bool>, clang::FunctionDecl *> NumberMarkers;
  std::map<std::tuple<const clang::Type *, Folding, bool>, clang::FunctionDecl *> PointerMarkers;
  std::map<Relation, clang::FunctionDecl *> BoundMarkers;
};

} // namespace obcheck
