// Questions about the profile that a module is compiled with.

#include "Shim.h"
#include "llvm/Analysis/BlockFrequencyInfo.h"
#include "llvm/IR/Module.h"
#include "llvm/IR/ProfileSummary.h"
#include "llvm/ProfileData/InstrProf.h"

using namespace llvm;

namespace obcheck::shim {

extern "C" {

/// Passes each row of the summary to Add, by rising share.
void obcheck_profile_summary(Module *M, void *Rows, void (*Add)(void *, uint32_t, uint64_t)) {
  std::unique_ptr<ProfileSummary> Summary(ProfileSummary::getFromMD(M->getProfileSummary(false)));
  if (Summary)
    for (const ProfileSummaryEntry &Row : Summary->getDetailedSummary())
      Add(Rows, Row.Cutoff, Row.MinCount);
}

bool obcheck_gathers_profile(Module *M) {
  return M->getNamedGlobal(INSTR_PROF_QUOTE(INSTR_PROF_RAW_VERSION_VAR)) ||
         any_of(M->globals(), [](const GlobalVariable &Variable) {
           return Variable.getName().starts_with(getInstrProfCountersVarPrefix());
         });
}

bool obcheck_profile_count(Unit U, BasicBlock *Block, uint64_t *Count) {
  if (!U.Function->getEntryCount())
    return false;
  std::optional<uint64_t> Found = U.get<BlockFrequencyAnalysis>().getBlockProfileCount(Block);
  *Count = Found.value_or(0);
  return Found.has_value();
}

} // extern "C"
} // namespace obcheck::shim
