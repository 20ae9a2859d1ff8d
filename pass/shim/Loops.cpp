// LLVM's loop utilities. A loop is named by its header.

#include "Shim.h"
#include "Versions.h"
#include "llvm/Analysis/AliasAnalysis.h"
#include "llvm/Analysis/AssumptionCache.h"
#include "llvm/Analysis/BlockFrequencyInfo.h"
#include "llvm/Analysis/LoopIterator.h"
#include "llvm/Analysis/ProfileSummaryInfo.h"
#include "llvm/Analysis/ScalarEvolution.h"
#include "llvm/Analysis/TargetTransformInfo.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/Analysis/VectorUtils.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"
#include "llvm/Transforms/Utils/Cloning.h"
#include "llvm/Transforms/Utils/LoopSimplify.h"
#include "llvm/Transforms/Utils/LoopUtils.h"
#include "llvm/Transforms/Utils/SizeOpts.h"
#include "llvm/Transforms/Utils/UnrollLoop.h"

using namespace llvm;

namespace obcheck::shim {
namespace {

Loop *loopOf(Unit U, const BasicBlock *Block) { return U.get<LoopAnalysis>().getLoopFor(Block); }

} // namespace

static PreservedAnalyses onlyLoopsAndDominators() {
  PreservedAnalyses Kept;
  Kept.preserve<DominatorTreeAnalysis>();
  Kept.preserve<LoopAnalysis>();
  return Kept;
}

extern "C" {

/// Returns the header of the innermost loop that contains Block, or with Outer that of its parent.
BasicBlock *obcheck_loop_header(Unit U, BasicBlock *Block, bool Outer) {
  const Loop *L = loopOf(U, Block);
  L = L && Outer ? L->getParentLoop() : L;
  return L ? L->getHeader() : nullptr;
}

/// Writes the blocks in reverse post-order if there is room, and returns their number.
size_t obcheck_loop_blocks(Unit U, BasicBlock *Header, BasicBlock **Blocks, size_t Room) {
  Loop *L = loopOf(U, Header);
  if (L->getNumBlocks() <= Room) {
    LoopBlocksRPO Order(L);
    Order.perform(&U.get<LoopAnalysis>());
    llvm::copy(Order, Blocks);
  }
  return L->getNumBlocks();
}

/// Gives each loop of the nest a preheader, one latch and phis for what it leaves behind.
bool obcheck_canonicalise_loop(Unit U, BasicBlock *Header) {
  Loop *L = loopOf(U, Header);
  DominatorTree &Dominators = U.get<DominatorTreeAnalysis>();
  LoopInfo &Loops = U.get<LoopAnalysis>();
  bool Changed = simplifyLoop(L, &Dominators, &Loops, nullptr, nullptr, nullptr, false);
  Changed |= formLCSSARecursively(*L, Dominators, &Loops, nullptr);
  if (Changed)
    U.Analyses->invalidate(*U.Function, onlyLoopsAndDominators());
  return L->isSafeToClone() && llvm::all_of(L->getLoopsInPreorder(), [](const Loop *Inner) {
           return Inner->isLoopSimplifyForm();
         });
}

/// Returns zero if the trip count is not a constant, or if a pragma has a say in unrolling.
uint32_t obcheck_constant_trips(Unit U, BasicBlock *Header) {
  const Loop *L = loopOf(U, Header);
  if (hasUnrollTransformation(L) != TM_Unspecified)
    return 0;
  return U.get<ScalarEvolutionAnalysis>().getSmallConstantTripCount(L);
}

bool obcheck_unroll(Unit U, BasicBlock *Header, uint32_t Trips) {
  UnrollLoopOptions Options{};
  Options.Count = Trips;
  Options.ForgetAllSCEV = true;
  return UnrollLoop(loopOf(U, Header), Options, &U.get<LoopAnalysis>(),
                    &U.get<ScalarEvolutionAnalysis>(), &U.get<DominatorTreeAnalysis>(),
                    &U.get<AssumptionAnalysis>(), &U.get<TargetIRAnalysis>(), nullptr,
                    true) != LoopUnrollResult::Unmodified;
}

/// The usual number of iterations by the build's profile: 0 if the loop is cold, -1 if unknown.
int64_t obcheck_profiled_trips(Unit U, BasicBlock *Header) {
  auto *Summary =
      U.get<ModuleAnalysisManagerFunctionProxy>().getCachedResult<ProfileSummaryAnalysis>(
          *U.Function->getParent());
  if (!Summary || !U.Function->hasProfileData())
    return -1;
  if (shouldOptimizeForSize(Header, Summary, &U.get<BlockFrequencyAnalysis>()))
    return 0;
  std::optional<unsigned> Trips = getLoopEstimatedTripCount(loopOf(U, Header));
  return Trips ? int64_t{*Trips} : -1;
}

void obcheck_hint(Instruction *Latch, Bytes Name) {
  LLVMContext &Context = Latch->getContext();
  Metadata *Hint = MDString::get(Context, Name.view());
  Latch->setMetadata(LLVMContext::MD_loop, makePostTransformationMetadata(
                                               Context, Latch->getMetadata(LLVMContext::MD_loop),
                                               Name.view(), MDNode::get(Context, Hint)));
}

Value *obcheck_splatted(ShuffleVectorInst *Shuffle) { return getSplatValue(Shuffle); }

Value *obcheck_splat(IRBuilder<> *Builder, Value *Scalar, VectorType *Like) {
  return Builder->CreateVectorSplat(Like->getElementCount(), Scalar);
}

/// The width of the vectors that the loop may use. It is zero if a pragma or an attribute has a
/// say.
uint32_t obcheck_vector_bits(Unit U, BasicBlock *Header) {
  if (U.Function->hasFnAttribute(Attribute::NoImplicitFloat) ||
      (hasVectorizeTransformation(loopOf(U, Header)) & TM_Disable))
    return 0;
  const TargetTransformInfo &Target = U.get<TargetIRAnalysis>();
  return Target.getRegisterBitWidth(TargetTransformInfo::RGK_FixedWidthVector).getFixedValue();
}

/// Whether the instruction has a form that works on each lane of vectors.
bool obcheck_can_widen(Instruction *I) {
  const auto *Call = dyn_cast<IntrinsicInst>(I);
  if (!Call)
    return isa<BinaryOperator, UnaryOperator, CastInst, CmpInst, SelectInst, FreezeInst>(I);
  return isTriviallyVectorizable(Call->getIntrinsicID()) &&
         llvm::all_of(Call->args(), [&](const Use &Argument) {
           return isa<Constant>(Argument) || !staysScalar(Call, Argument.getOperandNo());
         });
}

/// Builds that form. It takes one vector for each operand, or for each argument of a call.
Value *obcheck_widen(IRBuilder<> *Builder, Instruction *I, Value *const *Vectors, size_t Count) {
  SmallVector<Value *> Operands(Vectors, Vectors + Count);
  Type *Result = VectorType::get(I->getType(), cast<VectorType>(Operands[0]->getType()));
  if (const auto *Call = dyn_cast<IntrinsicInst>(I)) {
    for (unsigned Index = 0; Index < Count; ++Index)
      if (staysScalar(Call, Index))
        Operands[Index] = Call->getArgOperand(Index);
    return Builder->CreateIntrinsic(Result, Call->getIntrinsicID(), Operands,
                                    isa<FPMathOperator>(I) ? I : nullptr);
  }
  Instruction *Wide = I->clone();
  Wide->mutateType(Result);
  Wide->dropUnknownNonDebugMetadata();
  for (unsigned Index = 0; Index < Count; ++Index)
    Wide->setOperand(Index, Operands[Index]);
  return Builder->Insert(Wide);
}

/// Returns null if the loop has no debug location.
const DILocation *obcheck_loop_position(Unit U, BasicBlock *Header) {
  return loopOf(U, Header)->getStartLoc().get();
}

/// Withdraws a pragma's demand for vector code, which would otherwise end in a warning.
void obcheck_excuse_from_vectorising(Unit U, BasicBlock *Header) {
  if (Loop *L = loopOf(U, Header); hasVectorizeTransformation(L) == TM_ForcedByUser)
    addStringMetadataToLoop(L, "llvm.loop.isvectorized", 1);
}

/// Whether the two accesses may touch the same memory, in any two iterations.
bool obcheck_may_alias(Unit U, Instruction *First, Instruction *Second) {
  auto Anywhere = [](const Instruction *Access) {
    MemoryLocation Location = MemoryLocation::get(Access);
    // A scope that is declared inside the loop holds for one iteration only.
    Location.AATags.Scope = Location.AATags.NoAlias = nullptr;
    return Location.getWithNewSize(LocationSize::beforeOrAfterPointer());
  };
  BatchAAResults Aliases(U.get<AAManager>());
  Aliases.enableCrossIterationMode();
  return Aliases.alias(Anywhere(First), Anywhere(Second)) != AliasResult::NoAlias;
}

/// The copies refer to each other wherever the originals do.
void obcheck_clone_blocks(BasicBlock *const *Blocks, BasicBlock **Copies, size_t Count) {
  ValueToValueMapTy Map;
  for (size_t Index = 0; Index < Count; ++Index)
    Map[Blocks[Index]] = Copies[Index] =
        CloneBasicBlock(Blocks[Index], Map, ".unchecked", Blocks[Index]->getParent());
  remapInstructionsInBlocks({Copies, Count}, Map);
  // What `restrict` says of one copy's accesses does not hold between two copies.
  SmallVector<MDNode *> Scopes;
  identifyNoAliasScopesToClone({Copies, Count}, Scopes);
  cloneAndAdaptNoAliasScopes(Scopes, {Copies, Count}, Copies[0]->getContext(), "unchecked");
}

void obcheck_erase_blocks(BasicBlock *const *Blocks, size_t Count) {
  for (BasicBlock *Block : ArrayRef(Blocks, Count))
    Block->dropAllReferences();
  for (BasicBlock *Block : ArrayRef(Blocks, Count))
    Block->eraseFromParent();
}

void obcheck_set_incoming(PHINode *Phi, BasicBlock *Old, Value *V, BasicBlock *New) {
  Phi->setIncomingValueForBlock(Old, V);
  Phi->replaceIncomingBlockWith(Old, New);
}

bool obcheck_can_speculate(Instruction *I) {
  return isSafeToSpeculativelyExecuteWithVariableReplaced(I);
}

bool obcheck_may_be_poison(Value *V) { return !isGuaranteedNotToBeUndefOrPoison(V); }

bool obcheck_makes_poison(Instruction *I) { return canCreatePoison(cast<Operator>(I)); }

bool obcheck_is_simple_access(Instruction *I) { return !I->isVolatile() && !I->isAtomic(); }

uint64_t obcheck_access_size(Instruction *I) {
  return I->getDataLayout().getTypeStoreSize(getLoadStoreType(I)).getKnownMinValue();
}

void obcheck_drop_promises(Instruction *I) {
  I->dropPoisonGeneratingAnnotations();
  MDNode *Type = I->getMetadata(LLVMContext::MD_tbaa);
  I->dropUBImplyingAttrsAndMetadata();
  I->setMetadata(LLVMContext::MD_tbaa, Type);
}

/// Writes the address as its base, a constant, and each index times its scale. Returns the number
/// of indices, or -1.
int obcheck_offset_terms(GetElementPtrInst *Address, int64_t *Constant, Value **Indices,
                         int64_t *Scales, int Room) {
  const DataLayout &Layout = Address->getDataLayout();
  OffsetTerms Terms;
  APInt Offset(64, 0);
  if (Layout.getIndexTypeSizeInBits(Address->getType()) != 64 ||
      !Address->collectOffset(Layout, 64, Terms, Offset) || static_cast<int>(Terms.size()) > Room)
    return -1;
  *Constant = Offset.getSExtValue();
  for (const auto &[Index, Scale] : Terms) {
    *Indices++ = Index;
    *Scales++ = Scale.getSExtValue();
  }
  return static_cast<int>(Terms.size());
}

} // extern "C"
} // namespace obcheck::shim
