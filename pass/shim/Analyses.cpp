// Questions to LLVM's analyses.

#include "Shim.h"
#include "llvm/Analysis/LazyValueInfo.h"
#include "llvm/Analysis/LoopInfo.h"
#include "llvm/Analysis/ScalarEvolution.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/Dominators.h"

using namespace llvm;

namespace obcheck::shim {

extern "C" {

void obcheck_forget_analyses(Unit U, bool KeepControlFlow) {
  U.Analyses->invalidate(*U.Function, KeepControlFlow ? PreservedAnalyses::allInSet<CFGAnalyses>()
                                                      : PreservedAnalyses::none());
}

bool obcheck_dominates(Unit U, Value *Definition, Instruction *User) {
  return U.get<DominatorTreeAnalysis>().dominates(Definition, User);
}

/// Returns null for the entry block, and for a block that cannot be reached.
BasicBlock *obcheck_immediate_dominator(Unit U, BasicBlock *Block) {
  const DomTreeNode *Node = U.get<DominatorTreeAnalysis>().getNode(Block);
  return Node && Node->getIDom() ? Node->getIDom()->getBlock() : nullptr;
}

/// Returns null unless Header is the header of a loop with one way in.
BasicBlock *obcheck_preheader(Unit U, BasicBlock *Header) {
  const Loop *L = U.get<LoopAnalysis>().getLoopFor(Header);
  return L && L->getHeader() == Header ? L->getLoopPreheader() : nullptr;
}

bool obcheck_is_never_null(Unit U, Value *Pointer) {
  return isKnownNonZero(Pointer, SimplifyQuery(U.Function->getDataLayout()));
}

/// Whether Left is less than Right at At, or also equal to it, as unsigned numbers.
bool obcheck_is_below(Unit U, Value *Left, Value *Right, bool MayEqual, Instruction *At,
                      Effort How) {
  constexpr unsigned MostBranches = 16;
  CmpInst::Predicate Below = MayEqual ? CmpInst::ICMP_ULE : CmpInst::ICMP_ULT;
  const DomTreeNode *Node = U.get<DominatorTreeAnalysis>().getNode(At->getParent());
  for (unsigned Count = 0; Node && Count < MostBranches; Node = Node->getIDom(), ++Count) {
    BasicBlock *Block = Node->getBlock(), *Before = Block->getSinglePredecessor();
    const auto *Branch = Before ? dyn_cast<BranchInst>(Before->getTerminator()) : nullptr;
    if (Branch && Branch->isConditional() &&
        isImpliedCondition(Branch->getCondition(), Below, Left, Right, At->getDataLayout(),
                           Branch->getSuccessor(0) == Block)
            .value_or(false))
      return true;
  }
  if (How < Effort::Loops || !U.get<LoopAnalysis>().getLoopFor(At->getParent()))
    return false;
  ScalarEvolution &Evolution = U.get<ScalarEvolutionAnalysis>();
  return Evolution.isKnownPredicateAt(Below, Evolution.getSCEV(Left), Evolution.getSCEV(Right), At);
}

/// Writes the least and greatest value of V at At, as two 128-bit numbers, if they fit in those.
bool obcheck_range(Unit U, Value *V, Instruction *At, bool IsSigned, Effort How,
                   uint64_t (*Words)[4]) {
  auto Preferred = IsSigned ? ConstantRange::Signed : ConstantRange::Unsigned;
  ConstantRange Range = computeConstantRangeIncludingKnownBits(
      V, IsSigned, SimplifyQuery(U.Function->getDataLayout(), At));
  if (How >= Effort::Branches && !Range.isSingleElement())
    Range =
        Range.intersectWith(U.get<LazyValueAnalysis>().getConstantRange(V, At, false), Preferred);
  if (How >= Effort::Loops && !Range.isSingleElement() &&
      U.get<LoopAnalysis>().getLoopFor(At->getParent())) {
    ScalarEvolution &Evolution = U.get<ScalarEvolutionAnalysis>();
    const SCEV *S = Evolution.getSCEV(V);
    Range = Range.intersectWith(
        IsSigned ? Evolution.getSignedRange(S) : Evolution.getUnsignedRange(S), Preferred);
  }
  if (Range.isEmptySet())
    return false;
  uint64_t *Next = *Words;
  for (const APInt &End : {IsSigned ? Range.getSignedMin() : Range.getUnsignedMin(),
                           IsSigned ? Range.getSignedMax() : Range.getUnsignedMax()}) {
    if ((IsSigned ? End.getSignificantBits() : End.getActiveBits() + 1) > 128)
      return false;
    APInt Wide = IsSigned ? End.sextOrTrunc(128) : End.zextOrTrunc(128);
    Next = std::copy_n(Wide.getRawData(), 2, Next);
  }
  return true;
}

} // extern "C"
} // namespace obcheck::shim
