// Joins a loop with a copy that may leave for it at any point.

#include "Shim.h"
#include "llvm/Analysis/AliasAnalysis.h"
#include "llvm/Analysis/LoopInfo.h"
#include "llvm/IR/InlineAsm.h"
#include "llvm/Transforms/Utils/SSAUpdater.h"

using namespace llvm;

namespace obcheck::shim {

extern "C" {

/// Gives each use of Original whichever of the two has run last.
void obcheck_join_with_copy(Instruction *Original, Instruction *Copy) {
  SSAUpdater Updater;
  Updater.Initialize(Original->getType(), "");
  Updater.AddAvailableValue(Original->getParent(), Original);
  Updater.AddAvailableValue(Copy->getParent(), Copy);
  for (Use *Operand : to_vector(make_pointer_range(Original->uses())))
    if (const auto *User = cast<Instruction>(Operand->getUser());
        isa<PHINode>(User) || User->getParent() != Original->getParent())
      Updater.RewriteUse(*Operand);
  Updater.UpdateDebugValues(Original);
}

/// Assembly that says so, or that has an operand in memory or is given an address.
bool obcheck_clobbers_memory(Instruction *I) {
  const auto *Call = cast<CallBase>(I);
  const auto *Assembly = cast<InlineAsm>(Call->getCalledOperand());
  return StringRef(Assembly->getConstraintString()).contains("~{memory}") ||
         any_of(Call->args(), [](const Value *V) { return V->getType()->isPointerTy(); });
}

bool obcheck_are_independent(Unit U, Instruction *First, Instruction *Second) {
  return U.get<AAManager>().isNoAlias(MemoryLocation::get(First), MemoryLocation::get(Second));
}

bool obcheck_has_hint(Instruction *Latch, Bytes Name) {
  MDNode *Hints = Latch->getMetadata(LLVMContext::MD_loop);
  return Hints && findOptionMDForLoopID(Hints, Name.view());
}

} // extern "C"
} // namespace obcheck::shim
