// Gathers what the source says about a place, from the weakest to the strongest: ignore lists,
// then pragmas and attributes from the outside in.
#pragma once

#include "source/Directives.h"
#include "source/IgnoreLists.h"
#include "clang/AST/Mangle.h"
#include "clang/AST/TypeOrdering.h"

namespace obcheck {

class Policies {
public:
  Policies(clang::ASTContext &Context, Frontend &Rust, Directives &SourceDirectives,
           const IgnoreLists &Lists);

  /// The declaration in which the next places lie. Returns the one before.
  const clang::Decl *enter(const clang::Decl *Next);

  /// The rules for an operation in this type.
  RulesID rulesAt(clang::SourceLocation Place, clang::QualType Type);

private:
  /// A pragma or an attribute: a policy, or the faults of a `no_sanitize`.
  struct Layer {
    clang::SourceLocation Begin;
    llvm::StringRef Policy;
    FaultSet Exempt = {};
  };

  void readOwner();
  void addAttributes(const clang::Decl *Function, bool WithNoSanitize);
  FaultSet listedFaults(const clang::Decl *D);
  FaultSet listedFaults(clang::QualType Type);

  clang::ASTContext &Context;
  Frontend &Rust;
  Directives &SourceDirectives;
  const IgnoreLists &Lists;
  bool ListsHaveTypes;
  std::optional<clang::ASTNameGenerator> Symbols;
  llvm::DenseMap<clang::QualType, FaultSet> ListedTypes;

  const clang::Decl *Owner = nullptr;
  bool OwnerIsRead = false;
  FaultSet OwnerListed = {};
  llvm::SmallVector<Layer> OwnerAttributes;
};

} // namespace obcheck
