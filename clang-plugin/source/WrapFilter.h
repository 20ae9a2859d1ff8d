// Drops Clang's warnings about constants that wrap, where a wrap type asks for just that.
#pragma once

#include "host/Diagnostics.h"
#include "source/Behaviours.h"

namespace obcheck {

class WrapFilter final : public host::DiagnosticFilter {
public:
  /// The engine owns the filter.
  static WrapFilter *install(clang::DiagnosticsEngine &Diags) { return new WrapFilter(Diags); }

  /// An error cannot be taken back, so these warnings are exempt from -Werror. Those that pass
  /// the filter and should have been errors wait for this call.
  void reportHeldErrors();

private:
  explicit WrapFilter(clang::DiagnosticsEngine &Diags);
  bool passes(clang::DiagnosticsEngine::Level, const clang::Diagnostic &) override;
  bool concernsWrapType(const clang::Diagnostic &Info);

  clang::DiagnosticsEngine &Diags;
  Behaviours Types;
  llvm::SmallVector<unsigned> WereErrors;
  std::vector<std::pair<clang::SourceLocation, std::string>> HeldErrors;
};

} // namespace obcheck
