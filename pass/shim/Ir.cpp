// Small things to ask of IR, or do to it.

#include "Shim.h"
#include "Versions.h"
#include "llvm/IR/Constants.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/IR/DiagnosticInfo.h"
#include "llvm/IR/DiagnosticPrinter.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/Local.h"

using namespace llvm;

namespace obcheck::shim {

constexpr const char *RemarkName = "obcheck";

namespace {

class Warning : public DiagnosticInfo {
public:
  explicit Warning(StringRef Message)
      : DiagnosticInfo(DK_FirstPluginKind, DS_Warning), Message(Message) {}
  void print(DiagnosticPrinter &Printer) const override { Printer << Message; }

private:
  StringRef Message;
};

} // namespace

extern "C" {

void obcheck_set_effects(CallInst *Call, Effects Kind) {
  MemoryEffects Own = MemoryEffects::inaccessibleMemOnly();
  if (Kind == Effects::All)
    Call->removeFnAttr(Attribute::Memory);
  else if (Kind == Effects::OwnAndArguments)
    Call->setMemoryEffects(MemoryEffects::inaccessibleOrArgMemOnly());
  else if (Kind == Effects::Reads)
    Call->setMemoryEffects(MemoryEffects::readOnly());
  else
    Call->setMemoryEffects(Kind == Effects::Own ? Own : Own | MemoryEffects::readOnly());
}

/// Says that the callee only looks at the address.
void obcheck_set_only_tested(CallInst *Call, unsigned Argument) {
  Call->addParamAttr(Argument, Attribute::ReadNone);
  obcheck_set_not_kept(Call, Argument);
}

void obcheck_set_not_kept(CallInst *Call, unsigned Argument) {
  Call->addParamAttr(Argument, onlyAddressCaptured(Call->getContext()));
}

bool obcheck_has_side_effects(Instruction *I) { return I->mayHaveSideEffects(); }

bool obcheck_is_static_alloca(AllocaInst *I) { return I->isStaticAlloca(); }

bool obcheck_constant_offset(GetElementPtrInst *Address, int64_t *Result) {
  const DataLayout &Layout = Address->getDataLayout();
  APInt Offset(Layout.getIndexTypeSizeInBits(Address->getType()), 0);
  if (!Address->accumulateConstantOffset(Layout, Offset))
    return false;
  *Result = Offset.getSExtValue();
  return true;
}

/// The floating value nearest to the integer that is no nearer to zero, which may be infinite.
Value *obcheck_round_outwards(Type *Floating, ConstantInt *Signed) {
  APFloat Result(Floating->getFltSemantics());
  Result.convertFromAPInt(Signed->getValue(), true,
                          Signed->isNegative() ? APFloat::rmTowardNegative
                                               : APFloat::rmTowardPositive);
  return ConstantFP::get(Floating, Result);
}

/// In a strictfp function, makes the builder use the constrained floating-point intrinsics.
void obcheck_respect_strict_floats(IRBuilder<> *Builder) {
  const Function *F = Builder->GetInsertBlock()->getParent();
  Builder->setIsFPConstrained(F->hasFnAttribute(Attribute::StrictFP));
}

void obcheck_merge_position(Instruction *I, Instruction *Other) {
  I->applyMergedLocation(I->getDebugLoc(), Other->getDebugLoc());
}

void obcheck_move_before(Instruction *I, Instruction *Place) {
  I->moveBefore(*Place->getParent(), Place->getIterator());
}

/// Moves I and all that follows it to a new block, and branches there.
BasicBlock *obcheck_split_before(Instruction *I) { return I->getParent()->splitBasicBlock(I); }

void obcheck_set_weights(BranchInst *Branch, uint32_t Taken, uint32_t NotTaken) {
  Branch->setMetadata(LLVMContext::MD_prof,
                      MDBuilder(Branch->getContext()).createBranchWeights(Taken, NotTaken));
}

/// The arguments that are taken over keep their attributes, which say how they are passed.
Value *obcheck_call_with_rest(IRBuilder<> *Builder, Bytes Name, Value *const *Leading, size_t Count,
                              Instruction *Original, uint32_t Rest) {
  const auto *Call = cast<CallBase>(Original);
  SmallVector<Value *> Arguments(Leading, Leading + Count);
  auto Parameters = to_vector(map_range(Arguments, [](Value *V) { return V->getType(); }));
  SmallVector<AttributeSet> Attributes(Count);
  for (unsigned Index = Rest; Index < Call->arg_size(); ++Index) {
    Arguments.push_back(Call->getArgOperand(Index));
    Attributes.push_back(Call->getAttributes().getParamAttrs(Index));
  }
  CallInst *Made = Builder->CreateCall(
      Original->getModule()->getOrInsertFunction(
          Name.view(), FunctionType::get(Call->getType(), Parameters, /*isVarArg=*/true)),
      Arguments);
  Made->setAttributes(
      AttributeList::get(Call->getContext(), Made->getAttributes().getFnAttrs(), {}, Attributes));
  return Made;
}

void obcheck_erase_if_dead(Value *V) { RecursivelyDeleteTriviallyDeadInstructions(V); }

void obcheck_delete_body(Function *F) {
  F->deleteBody();
  F->setComdat(nullptr);
}

bool obcheck_has_large_code_model(Module *M) { return M->getCodeModel() == CodeModel::Large; }

void obcheck_error(Module *M, Bytes Message) { M->getContext().emitError(Message.view()); }

void obcheck_warning(Module *M, Bytes Message) {
  M->getContext().diagnose(Warning(Message.view()));
}

bool obcheck_wants_remarks(Instruction *I) {
  LLVMContext &Context = I->getContext();
  return Context.getLLVMRemarkStreamer() ||
         Context.getDiagHandlerPtr()->isAnyRemarkEnabled(RemarkName);
}

/// The remark stands at Position, or else at I.
void obcheck_remark(Instruction *I, const DILocation *Position, bool IsMissed, Bytes Message) {
  DebugLoc Place = Position ? DebugLoc(Position) : I->getDebugLoc();
  if (IsMissed)
    I->getContext().diagnose(OptimizationRemarkMissed(RemarkName, "Kept", Place, I->getParent())
                             << Message.view());
  else
    I->getContext().diagnose(OptimizationRemark(RemarkName, "Removed", Place, I->getParent())
                             << Message.view());
}

/// A remark for -Rpass-analysis, at a place in the source of the function that holds I.
void obcheck_remark_on_source(Instruction *I, Bytes File, uint32_t Line, uint32_t Column,
                              Bytes Message) {
  LLVMContext &Context = I->getContext();
  DebugLoc Place;
  if (DISubprogram *Scope = I->getFunction()->getSubprogram())
    Place = DILocation::get(
        Context, Line, Column,
        DILexicalBlockFile::get(Context, Scope, DIFile::get(Context, File.view(), ""), 0));
  Context.diagnose(OptimizationRemarkAnalysis(RemarkName, "Unchecked", Place, I->getParent())
                   << Message.view());
}

} // extern "C"
} // namespace obcheck::shim
