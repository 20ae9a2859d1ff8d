// What instructions do to memory.

#include "Shim.h"
#include "Versions.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/Analysis/CaptureTracking.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/Instructions.h"
#include "llvm/Transforms/Utils/SSAUpdater.h"

using namespace llvm;

namespace obcheck::shim {
extern "C" {

bool obcheck_may_write(Instruction *I) { return I->mayWriteToMemory(); }

bool obcheck_may_throw(Instruction *I) { return I->mayThrow(); }

bool obcheck_may_be_kept(Value *Pointer) { return mayBeKept(Pointer); }

/// Zero unless the size is a constant.
uint64_t obcheck_allocated_size(AllocaInst *Variable) {
  std::optional<TypeSize> Size = Variable->getAllocationSize(Variable->getDataLayout());
  return Size && Size->isFixed() ? Size->getFixedValue() : 0;
}

uint64_t obcheck_element_size(AllocaInst *Variable) {
  return Variable->getDataLayout()
      .getTypeAllocSize(Variable->getAllocatedType())
      .getKnownMinValue();
}

/// Whether the type is aligned for a scalar of four bytes or more.
bool obcheck_may_hold_words(AllocaInst *Variable) {
  Type *Held = Variable->getAllocatedType();
  return Held->isSized() && Variable->getDataLayout().getABITypeAlign(Held) >= 4;
}

/// Returns how many objects the pointer may be derived from. Only the first Room are stored.
size_t obcheck_objects(Value *Pointer, Value **Objects, size_t Room) {
  SmallVector<const Value *, 4> Found;
  getUnderlyingObjects(Pointer, Found);
  for (const Value *Object : ArrayRef(Found).take_front(Room))
    *Objects++ = const_cast<Value *>(Object);
  return Found.size();
}

/// Visits only the blocks where the variable is live. PromoteMemToReg walks the dominator tree for
/// each variable, which is quadratic in a large function.
void obcheck_promote(AllocaInst *Variable) {
  MapVector<BasicBlock *, SmallVector<Instruction *, 2>> Accesses;
  for (User *Access : Variable->users())
    Accesses[cast<Instruction>(Access)->getParent()].push_back(cast<Instruction>(Access));

  SSAUpdater Values;
  Values.Initialize(Variable->getAllocatedType(), "");
  SmallVector<Instruction *> FromOtherBlocks;
  for (auto &[Block, InBlock] : Accesses) {
    llvm::sort(InBlock, std::mem_fn(&Instruction::comesBefore));
    Value *Stored = nullptr;
    for (Instruction *Access : InBlock) {
      if (auto *Store = dyn_cast<StoreInst>(Access))
        Stored = Store->getValueOperand();
      else if (Stored)
        Access->replaceAllUsesWith(Stored);
      else
        FromOtherBlocks.push_back(Access);
    }
    if (Stored)
      Values.AddAvailableValue(Block, Stored);
  }
  for (Instruction *Load : FromOtherBlocks)
    Load->replaceAllUsesWith(Values.GetValueInMiddleOfBlock(Load->getParent()));
  for (User *Access : make_early_inc_range(Variable->users()))
    cast<Instruction>(Access)->eraseFromParent();
  Variable->eraseFromParent();
}

} // extern "C"
} // namespace obcheck::shim
