// Finds the members of the C++ library that this file uses and that have a precondition.
#pragma once

#include "library/Preconditions.h"

namespace obcheck {

class Members {
public:
  /// This has Sema instantiate the measures, so it must come before any marking.
  Members(clang::Sema &Actions, Markers &Marks);

  /// A row that speaks of a function, as a member of this class. A base of that may declare it.
  struct Use {
    LibraryMember Row;
    const clang::ClassTemplateSpecializationDecl *Class;
  };
  llvm::ArrayRef<Use> usesOf(const clang::Decl *Function) const;

  /// Whether each call of the function checks that its object holds a pointer.
  bool isGuardedFromNull(const clang::Decl *Function) const;

  /// The pointer that a smart pointer holds, or null if it is not a plain one.
  clang::Expr *heldPointer(const Use &Member, const LibraryCall &Call);

  Measures &measures() { return Sizes; }

private:
  void findIn(clang::ClassTemplateSpecializationDecl *Class, const LibraryMember &Row);
  void tryOut(const Use &Member, const clang::CXXMethodDecl *Function);

  Markers &Marks;
  Measures Sizes;
  llvm::DenseMap<const clang::Decl *, llvm::SmallVector<Use, 1>> Uses;
};

} // namespace obcheck
