// Names what tells apart the operations that have one place in the source: the instance of a
// template, and the operation of a macro.
#pragma once

#include "clang/AST/ASTContext.h"
#include "llvm/ADT/DenseMap.h"
#include <string>

namespace obcheck {

/// The qualified name without template arguments.
std::string plainName(const clang::Decl *D);

class Contexts {
public:
  explicit Contexts(const clang::ASTContext &Context);

  /// The qualified name with template arguments, in two parts: the scopes, and the last name. Both
  /// are empty outside a template.
  std::pair<std::string, std::string> instance(const clang::Decl *D);
  /// The macro in which the token at Place is written, and where. It is empty outside a macro.
  std::string macroOperation(clang::SourceLocation Place);

private:
  std::string arguments(const clang::Decl *D);

  const clang::ASTContext &Context;
  clang::PrintingPolicy Printing;
  llvm::DenseMap<const clang::Decl *, std::string> Arguments;
  /// For a macro's use and a token's spelling, the ways by which the one has led to the other.
  llvm::DenseMap<std::pair<clang::SourceLocation, clang::SourceLocation>,
                 llvm::SmallVector<llvm::hash_code, 1>>
      Ways;
};

} // namespace obcheck
