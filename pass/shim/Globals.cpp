// Changes to whole functions and variables, and to the module.

#include "Shim.h"
#include "llvm/Analysis/LoopInfo.h"
#include "llvm/Bitcode/BitcodeReader.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/Module.h"
#include "llvm/Linker/Linker.h"

using namespace llvm;

namespace obcheck {
extern "C" {

/// Takes from the bitcode what the module has declared. Returns whether that worked.
bool obcheck_link(Module *M, Bytes Bitcode) {
  std::unique_ptr<Module> Source =
      cantFail(parseBitcodeFile(MemoryBufferRef(Bitcode.view(), "obcheck"), M->getContext()));
  Source->setTargetTriple(M->getTargetTriple());
  Source->setDataLayout(M->getDataLayout());
  // Its flags would be merged with those of the user's compilation.
  for (NamedMDNode &Node : make_early_inc_range(Source->named_metadata()))
    Source->eraseNamedMetadata(&Node);
  // That list only got the functions into the bitcode.
  Source->getNamedGlobal("llvm.compiler.used")->eraseFromParent();
  return !Linker::linkModules(*M, std::move(Source));
}

/// A zero that is shared between objects, and between threads, as Model is.
GlobalVariable *obcheck_variable_like(GlobalVariable *Model, Type *Ty, Bytes Name) {
  Module &M = *Model->getParent();
  auto *Variable = new GlobalVariable(M, Ty, false, Model->getLinkage(), Constant::getNullValue(Ty),
                                      Name.view(), nullptr, Model->getThreadLocalMode());
  if (!Variable->hasLocalLinkage()) {
    Variable->setLinkage(GlobalValue::LinkOnceODRLinkage);
    Variable->setVisibility(GlobalValue::HiddenVisibility);
    Variable->setComdat(M.getOrInsertComdat(Name.view()));
  }
  return Variable;
}

/// A private constant with Padding bytes and then the value of Original.
GlobalVariable *obcheck_padded_copy(GlobalVariable *Original, uint32_t Padding, Bytes Name) {
  Type *Byte = Type::getInt8Ty(Original->getContext());
  Constant *Value = ConstantStruct::getAnon(
      {Constant::getNullValue(ArrayType::get(Byte, Padding)), Original->getInitializer()}, true);
  auto *Copy = new GlobalVariable(*Original->getParent(), Value->getType(), true,
                                  GlobalValue::PrivateLinkage, Value, Name.view());
  Copy->setAlignment(Original->getAlign());
  return Copy;
}

/// Whether a pointer to the function may exist, under its own name alone.
bool obcheck_may_be_pointed_to(const Function *F) {
  return (!F->hasLocalLinkage() || F->hasAddressTaken()) &&
         none_of(F->users(), IsaPred<GlobalAlias>);
}

void obcheck_allow_endless_loops(Function *F) {
  F->removeFnAttr(Attribute::MustProgress);
  // The latches of one loop must go on sharing a node.
  DenseMap<MDNode *, MDNode *> Replacements;
  for (BasicBlock &Block : *F)
    if (MDNode *Loop = Block.getTerminator()->getMetadata(LLVMContext::MD_loop)) {
      MDNode *&Replacement = Replacements[Loop];
      if (!Replacement)
        Replacement =
            makePostTransformationMetadata(F->getContext(), Loop, {"llvm.loop.mustprogress"}, {});
      Block.getTerminator()->setMetadata(LLVMContext::MD_loop, Replacement);
    }
}

/// A landing pad that only lets the exception go on.
BasicBlock *obcheck_new_cleanup(Function *F) {
  IRBuilder<> Builder(BasicBlock::Create(F->getContext(), "obcheck.cleanup", F));
  if (!F->hasPersonalityFn()) {
    FunctionCallee Personality = F->getParent()->getOrInsertFunction(
        "__gxx_personality_v0", FunctionType::get(Builder.getInt32Ty(), true));
    F->setPersonalityFn(cast<Constant>(Personality.getCallee()));
  }
  LandingPadInst *Pad =
      Builder.CreateLandingPad(StructType::get(Builder.getPtrTy(), Builder.getInt32Ty()), 0);
  Pad->setCleanup(true);
  Builder.CreateResume(Pad);
  return Pad->getParent();
}

} // extern "C"
} // namespace obcheck
