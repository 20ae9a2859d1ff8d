// Turns a rule of front/src/library/members.rs into the comparisons that one call has to pass.
#pragma once

#include "library/Measures.h"
#include "markers/Markers.h"
#include "clang/AST/DeclTemplate.h"

namespace obcheck {

/// A call whose operands have been evaluated, so that each may be used any number of times.
struct LibraryCall {
  const clang::ClassTemplateSpecializationDecl *Class;
  const clang::CXXMethodDecl *Callee;
  /// It is a glvalue of that class, or null for a constructor or a static member.
  clang::Expr *Object;
  llvm::SmallVector<clang::Expr *, 2> Arguments;
  clang::SourceLocation Place;
};

/// Both sides are `unsigned long long`. A side is null if it cannot be measured.
struct Comparison {
  Requirement Required;
  clang::Expr *Value;
  clang::Expr *Limit;
};

/// There are none if the rule does not speak of this overload.
llvm::SmallVector<Comparison, 2> comparisonsFor(const LibraryMember &Row, const LibraryCall &Call,
                                                Measures &Sizes, Markers &Marks);

} // namespace obcheck
