// What instructions do to memory.

#include "Shim.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/Instructions.h"
#include "llvm/Transforms/Utils/PromoteMemToReg.h"

using namespace llvm;

namespace obcheck {
extern "C" {

bool obcheck_may_write(const Instruction *I) { return I->mayWriteToMemory(); }

bool obcheck_may_throw(const Instruction *I) { return I->mayThrow(); }

/// Returns how many objects the pointer may be derived from. Only the first Room are stored.
size_t obcheck_objects(const Value *Pointer, const Value **Objects, size_t Room) {
  SmallVector<const Value *, 4> Found;
  getUnderlyingObjects(Pointer, Found);
  std::copy_n(Found.begin(), std::min<size_t>(Found.size(), Room), Objects);
  return Found.size();
}

void obcheck_promote(Unit U, AllocaInst *const *Variables, size_t Count) {
  PromoteMemToReg({Variables, Count}, U.get<DominatorTreeAnalysis>());
}

} // extern "C"
} // namespace obcheck
