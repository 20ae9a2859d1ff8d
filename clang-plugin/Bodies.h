// Lists the declarations that own code: functions, blocks, and variables outside functions.
#pragma once

#include "clang/AST/DeclBase.h"
#include "llvm/ADT/DenseSet.h"
#include <vector>

namespace obcheck {

class Bodies {
public:
  /// Adds D and all that is declared inside it, unless they were added before.
  void add(clang::Decl *D);

  /// The next declaration that CodeGen may emit, or null at the end.
  clang::Decl *next();

private:
  void addMembers(clang::Decl *D);

  std::vector<clang::Decl *> Queue;
  size_t Taken = 0;
  llvm::DenseSet<const clang::Decl *> Seen;
};

} // namespace obcheck
