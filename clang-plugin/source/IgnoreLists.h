// Reads Clang's sanitizer special case lists, and says which faults their entries match.
#pragma once

#include "Rust.h"
#include "llvm/ADT/ArrayRef.h"
#include <memory>
#include <vector>

namespace clang {
class CompilerInstance;
} // namespace clang

namespace obcheck {

class IgnoreLists {
public:
  /// Reads the lists that the options name, and reports what is wrong with them. Lists that were
  /// written for UBSan may hold any name, since UBSan takes any.
  IgnoreLists(clang::CompilerInstance &Compiler, const Frontend &Rust, llvm::StringRef MainFile,
              bool AreUbsans);
  ~IgnoreLists();

  bool empty() const { return Lists.empty(); }
  bool areUbsans() const { return AreUbsans; }
  bool has(llvm::StringRef Prefix) const;
  /// The faults for which the last `Prefix:` entry that matches one of the names is not
  /// `=sanitize`.
  FaultSet match(llvm::StringRef Prefix, llvm::ArrayRef<llvm::StringRef> Names) const;
  FaultSet matchMainFile() const { return MainFileFaults; }
  /// If so, only line markers know the names of the files.
  bool inputIsPreprocessed() const { return InputIsPreprocessed; }

private:
  class List;
  std::vector<std::unique_ptr<List>> Lists;
  FaultSet MainFileFaults = {};
  bool InputIsPreprocessed;
  bool AreUbsans;
};

} // namespace obcheck
