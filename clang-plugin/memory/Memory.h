// Marks the operations of the group `objects`.
#pragma once

#include "memory/Order.h"
#include "memory/Reads.h"
#include "memory/Storage.h"
#include "memory/Types.h"

namespace obcheck {

class Memory {
public:
  Memory(Markers &Marks, const Locals &TheLocals, const Uses &TheUses)
      : Late(Marks), TheLayouts(Marks), TheReads(Marks, Late, TheLocals),
        TheStorage(Marks, Late, TheLayouts, TheLocals), TheOrder(Marks, Late, TheReads),
        TheTypes(Marks, Late, TheLayouts, TheLocals, TheUses), IsWanted(Marks.mayCoverObjects()) {}

  /// Looks at S before its operands are marked. IsOperand is false for a whole expression.
  void note(clang::Stmt *S, bool IsOperand) {
    if (!IsWanted)
      return;
    TheOrder.note(S);
    TheReads.note(S, IsOperand);
    TheStorage.note(S);
    TheTypes.note(S);
  }

  /// Marks the operands of S, which are done, before the other families do.
  void markOperands(clang::Stmt *S) {
    TheOrder.leave(S);
    TheReads.markUpdate(S);
  }

  /// Returns what takes the place of Result, which is S with the markers of the other families.
  clang::Stmt *markResult(const clang::Stmt *S, clang::Stmt *Result) {
    return IsWanted ? TheStorage.markCreation(S, Result) : Result;
  }

  Order &order() { return TheOrder; }

  /// Completes the current function or variable, in which all else has been marked.
  void finish() {
    if (!IsWanted)
      return;
    TheStorage.finish();
    Late.finish();
  }

private:
  LateMarkers Late;
  Layouts TheLayouts;
  Reads TheReads;
  Storage TheStorage;
  Order TheOrder;
  Types TheTypes;
  bool IsWanted;
};

} // namespace obcheck
