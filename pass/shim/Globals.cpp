// Changes to whole functions and variables, and to the module.

#include "Shim.h"
#include "Versions.h"
#include "llvm/Analysis/LoopInfo.h"
#include "llvm/Bitcode/BitcodeReader.h"
#include "llvm/Demangle/Demangle.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/Module.h"
#include "llvm/Linker/Linker.h"
#include "llvm/MC/MCAsmInfo.h"
#include "llvm/MC/MCRegisterInfo.h"
#include "llvm/MC/MCTargetOptions.h"
#include "llvm/MC/TargetRegistry.h"

using namespace llvm;

namespace obcheck::shim {
extern "C" {

/// Takes from the bitcode what the module has declared. Returns whether that worked.
bool obcheck_link(Module *M, Bytes Bitcode) {
  std::unique_ptr<Module> Source =
      cantFail(parseBitcodeFile(MemoryBufferRef(Bitcode.view(), "obcheck"), M->getContext()));
  Source->setTargetTriple(M->getTargetTriple());
  Source->setDataLayout(M->getDataLayout());
  // The module flags of the bitcode would be merged with those of the user's compilation.
  for (NamedMDNode &Node : make_early_inc_range(Source->named_metadata()))
    Source->eraseNamedMetadata(&Node);
  // This list served only to keep the functions in the bitcode.
  Source->getNamedGlobal("llvm.compiler.used")->eraseFromParent();
  return !Linker::linkModules(*M, std::move(Source));
}

/// Returns an empty string if the operand is missing or is not a string. The node must exist.
Bytes obcheck_metadata_string(Module *M, Bytes Name, uint32_t Node, uint32_t Operand) {
  ArrayRef<MDOperand> Operands = M->getNamedMetadata(Name.view())->getOperand(Node)->operands();
  const auto *Text =
      Operand < Operands.size() ? dyn_cast_or_null<MDString>(Operands[Operand]) : nullptr;
  StringRef Characters = Text ? Text->getString() : "";
  return {Characters.data(), Characters.size()};
}

void obcheck_erase_metadata(Module *M, Bytes Name) {
  if (NamedMDNode *Named = M->getNamedMetadata(Name.view()))
    M->eraseNamedMetadata(Named);
}

/// The syntax is an option of the whole process, so the first answer holds for every module.
bool obcheck_prints_intel_syntax(Module *M) {
  static const bool IsIntel = [Machine = tripleOf(*M)] {
    std::string Error;
    const Target *X86 = TargetRegistry::lookupTarget(Machine, Error);
    if (!X86)
      return false;
    std::unique_ptr<MCRegisterInfo> Registers(X86->createMCRegInfo(Machine));
    std::unique_ptr<MCAsmInfo> Syntax(X86->createMCAsmInfo(*Registers, Machine, {}));
    return Syntax->getAssemblerDialect() != 0;
  }();
  return IsIntel;
}

/// Adds a zeroed variable that is shared between object files, and between threads, as Model is.
Value *obcheck_variable_like(GlobalVariable *Model, Type *Ty, Bytes Name) {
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

/// Adds a private constant with Padding zero bytes and then the value of Original.
Value *obcheck_padded_copy(GlobalVariable *Original, uint32_t Padding, Bytes Name) {
  Type *Byte = Type::getInt8Ty(Original->getContext());
  Constant *Value = ConstantStruct::getAnon(
      {Constant::getNullValue(ArrayType::get(Byte, Padding)), Original->getInitializer()}, true);
  auto *Copy = new GlobalVariable(*Original->getParent(), Value->getType(), true,
                                  GlobalValue::PrivateLinkage, Value, Name.view());
  Copy->setAlignment(Original->getAlign());
  return Copy;
}

/// A call with another type than the function's own counts too.
bool obcheck_is_address_taken(Function *F) { return F->hasAddressTaken(); }

/// The whole mangled name must be parsed. That of `setLED1()` ends like a destructor's, and that of
/// a destructor with an ABI tag does not.
bool obcheck_is_destructor(Bytes Symbol) {
  std::string Name = Symbol.view().str();
  ItaniumPartialDemangler Demangler;
  if (Demangler.partialDemangle(Name.c_str()) || !Demangler.isCtorOrDtor())
    return false;
  std::unique_ptr<char, void (*)(void *)> Base(Demangler.getFunctionBaseName(nullptr, nullptr),
                                               std::free);
  return Base && *Base == '~';
}

void obcheck_allow_endless_loops(Function *F) {
  F->removeFnAttr(Attribute::MustProgress);
  // The latches of one loop must still share one metadata node afterwards.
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

/// Adds a landing pad that only lets the exception go on.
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
} // namespace obcheck::shim
