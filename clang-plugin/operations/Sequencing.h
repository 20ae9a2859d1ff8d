// Finds the pairs of accesses in an expression that are unsequenced, and of which one writes.
// Whether they touch the same object is for the run to show.
#pragma once

#include "markers/Markers.h"
#include "operations/Locals.h"
#include "llvm/ADT/DenseSet.h"

namespace obcheck {

class Sequencing {
public:
  Sequencing(Markers &Marks, const Locals &TheLocals)
      : Marks(Marks), TheLocals(TheLocals), Context(Marks.context()) {}

  /// Looks at a full expression before anything in it is marked.
  void analyse(clang::Expr *Full);

  /// Marks the operands of S, which are otherwise done, that belong to a pair.
  void markOperands(clang::Stmt *S);

private:
  struct Access {
    clang::Expr *Object;
    bool Writes;
    /// The write may yet happen after the value of the expression has been computed.
    bool IsPending;
  };
  using Accesses = llvm::SmallVector<Access, 4>;

  Accesses collect(clang::Expr *E, unsigned Depth);
  Accesses collectOperands(clang::Expr *E, unsigned Depth);
  Accesses collectAssignment(clang::BinaryOperator *E, unsigned Depth);
  void addOwn(Accesses &Operands, Access Own, const clang::Expr *E);
  void addUnsequenced(Accesses &Earlier, const Accesses &Later, const clang::Expr *E);
  void pair(clang::Expr *First, clang::Expr *Second, const clang::Expr *E);
  bool mayBeSame(const clang::Expr *First, const clang::Expr *Second) const;

  Markers &Marks;
  const Locals &TheLocals;
  clang::ASTContext &Context;
  llvm::DenseSet<std::pair<const clang::Expr *, const clang::Expr *>> Pairs;
  llvm::DenseMap<const clang::Stmt *, llvm::SmallVector<MarkID, 1>> Planned;
  uint32_t PairCount = 0;
  /// Whether a part of the current expression lies beyond the limits of the search.
  bool IsCutShort = false;
};

} // namespace obcheck
