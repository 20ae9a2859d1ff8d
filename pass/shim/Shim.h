// What LLVM's C API lacks. Rust declares these functions in pass/src/llvm/. LLVM's pointers cross
// as they are, since the C API's handles are the same addresses.
#pragma once

#include "llvm/ADT/StringRef.h"
#include "llvm/IR/PassManager.h"

namespace obcheck {

struct Bytes {
  const char *Data;
  size_t Size;

  llvm::StringRef view() const { return {Data, Size}; }
};

/// A function, with the pass manager's cache of what is known about it.
struct Unit {
  llvm::Function *F;
  llvm::FunctionAnalysisManager *Analyses;

  template <class Analysis> auto &get() const { return Analyses->getResult<Analysis>(*F); }
};

} // namespace obcheck
