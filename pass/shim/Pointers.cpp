// What LLVM knows about the objects behind pointers.

#include "Shim.h"
#include "Versions.h"
#include "llvm/Analysis/AliasAnalysis.h"
#include "llvm/Analysis/MemoryBuiltins.h"
#include "llvm/Analysis/TargetLibraryInfo.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/Module.h"
#include "llvm/IR/Operator.h"
#include "llvm/Support/KnownBits.h"
#include "llvm/Transforms/Utils/Local.h"
#include "llvm/Transforms/Utils/ValueMapper.h"

using namespace llvm;

namespace obcheck::shim {
namespace {

bool isWholeObject(const Value *Object) {
  // A declaration may be a symbol of the linker's, such as the end of a section.
  if (const auto *Variable = dyn_cast<GlobalVariable>(Object))
    return Variable->hasDefinitiveInitializer() && !Variable->hasSection();
  if (const auto *Call = dyn_cast<CallBase>(Object))
    return Call->hasFnAttr(Attribute::AllocSize) && Call->returnDoesNotAlias();
  return isa<AllocaInst>(Object);
}

} // namespace

extern "C" {

Value *obcheck_object(Value *Pointer) { return getUnderlyingObject(Pointer); }

Value *obcheck_converted_pointer(Value *Integer) {
  return isPointerAsInteger(Integer) ? cast<User>(Integer)->getOperand(0) : nullptr;
}

bool obcheck_is_whole_object(Value *Object) { return isWholeObject(Object); }

bool obcheck_extent(Unit U, Value *Pointer, Value **Offset, Value **Room) {
  // The evaluator builds instructions and throws them away again, so ask the cheap question first.
  SmallVector<const Value *, 4> Objects;
  getUnderlyingObjects(Pointer, Objects);
  auto HasSize = [](const Value *Object) {
    const auto *Call = dyn_cast<CallBase>(Object);
    return Call ? Call->hasFnAttr(Attribute::AllocSize) : isWholeObject(Object);
  };
  if (Objects.empty() || !all_of(Objects, HasSize))
    return false;
  ObjectSizeOpts Options;
  Options.EvalMode = ObjectSizeOpts::Mode::ExactUnderlyingSizeAndOffset;
  ObjectSizeOffsetEvaluator Evaluator(U.Function->getDataLayout(), &U.get<TargetLibraryAnalysis>(),
                                      U.Function->getContext(), Options);
  SizeOffsetValue Extent = Evaluator.compute(Pointer);
  *Offset = Extent.Offset;
  *Room = Extent.Size;
  return Extent.bothKnown();
}

bool obcheck_are_apart(Unit U, Value *First, uint64_t FirstSize, Value *Second,
                       uint64_t SecondSize) {
  // A parameter's `restrict` is a promise that the very overlap in question would break.
  for (const Value *Pointer : {First, Second}) {
    SmallVector<const Value *, 4> Objects;
    getUnderlyingObjects(Pointer, Objects);
    auto IsRestricted = [](const Value *Object) {
      const auto *Parameter = dyn_cast<Argument>(Object);
      return Parameter && Parameter->hasNoAliasAttr() && !Parameter->hasStructRetAttr();
    };
    if (any_of(Objects, IsRestricted))
      return false;
  }
  auto Range = [](const Value *Start, uint64_t Size) {
    return MemoryLocation(Start, Size > INT32_MAX ? LocationSize::afterPointer()
                                                  : LocationSize::precise(Size));
  };
  return U.get<AAManager>().isNoAlias(Range(First, FirstSize), Range(Second, SecondSize));
}

bool obcheck_is_library_function(Unit U, Function *F) {
  LibFunc Known = NotLibFunc;
  return F->isIntrinsic() || U.get<TargetLibraryAnalysis>().getLibFunc(*F, Known);
}

uint32_t obcheck_trailing_zeros(Value *V) {
  const Module *M = nullptr;
  if (const auto *I = dyn_cast<Instruction>(V))
    M = I->getModule();
  else if (const auto *Parameter = dyn_cast<Argument>(V))
    M = Parameter->getParent()->getParent();
  else if (const auto *Global = dyn_cast<GlobalValue>(getUnderlyingObject(V)))
    M = Global->getParent();
  return M ? computeKnownBits(V, M->getDataLayout()).countMinTrailingZeros() : 0;
}

void obcheck_set_in_bounds(GetElementPtrInst *Address, bool Holds) {
  Address->setNoWrapFlags(Holds ? GEPNoWrapFlags::inBounds() : GEPNoWrapFlags::none());
}

Value *obcheck_to_call(InvokeInst *Invoke) { return changeToCall(Invoke); }

BasicBlock *obcheck_to_invoke(CallInst *Call, BasicBlock *Unwind) {
  return changeToInvokeAndSplitBasicBlock(Call, Unwind);
}

bool obcheck_replace_in_initialiser(Value *V, Value *Old, Value *New) {
  auto *Variable = dyn_cast<GlobalVariable>(V);
  if (!Variable || !Variable->hasInitializer())
    return false;
  ValueToValueMapTy Map;
  Map[Old] = New;
  Constant *Before = Variable->getInitializer();
  Variable->setInitializer(MapValue(Before, Map));
  return Variable->getInitializer() != Before;
}

} // extern "C"
} // namespace obcheck::shim
