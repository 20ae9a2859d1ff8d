// Questions to LLVM's analyses.

#include "Shim.h"
#include "llvm/Analysis/LazyValueInfo.h"
#include "llvm/Analysis/LoopInfo.h"
#include "llvm/Analysis/ScalarEvolution.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/Dominators.h"

using namespace llvm;

namespace obcheck {

enum class Effort : uint8_t { Operands, Branches, Loops };

extern "C" {

void obcheck_forget_analyses(Unit U, bool KeepControlFlow) {
  U.Analyses->invalidate(*U.F, KeepControlFlow ? PreservedAnalyses::allInSet<CFGAnalyses>()
                                               : PreservedAnalyses::none());
}

bool obcheck_dominates(Unit U, const Value *Definition, const Instruction *User) {
  return U.get<DominatorTreeAnalysis>().dominates(Definition, User);
}

/// Null for the entry, and for a block that cannot be reached.
BasicBlock *obcheck_immediate_dominator(Unit U, const BasicBlock *Block) {
  const DomTreeNode *Node = U.get<DominatorTreeAnalysis>().getNode(Block);
  return Node && Node->getIDom() ? Node->getIDom()->getBlock() : nullptr;
}

/// Null unless Header is the header of a loop with one way in.
BasicBlock *obcheck_preheader(Unit U, const BasicBlock *Header) {
  const Loop *L = U.get<LoopAnalysis>().getLoopFor(Header);
  return L && L->getHeader() == Header ? L->getLoopPreheader() : nullptr;
}

bool obcheck_is_never_null(Unit U, const Value *Pointer) {
  return isKnownNonZero(Pointer, SimplifyQuery(U.F->getDataLayout()));
}

/// Writes the least and greatest value of V at At, as two 128-bit numbers, if they fit in those.
bool obcheck_range(Unit U, Value *V, Instruction *At, bool IsSigned, Effort How, uint64_t *Words) {
  auto Preferred = IsSigned ? ConstantRange::Signed : ConstantRange::Unsigned;
  ConstantRange Range =
      computeConstantRangeIncludingKnownBits(V, IsSigned, SimplifyQuery(U.F->getDataLayout(), At));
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
  for (const APInt &End : {IsSigned ? Range.getSignedMin() : Range.getUnsignedMin(),
                           IsSigned ? Range.getSignedMax() : Range.getUnsignedMax()}) {
    if ((IsSigned ? End.getSignificantBits() : End.getActiveBits() + 1) > 128)
      return false;
    APInt Wide = IsSigned ? End.sextOrTrunc(128) : End.zextOrTrunc(128);
    Words = std::copy_n(Wide.getRawData(), 2, Words);
  }
  return true;
}

} // extern "C"
} // namespace obcheck
