// Drops Clang's warnings about constants that wrap, where a wrap type asks for just that.
#pragma once

#include "source/Behaviours.h"
#include "clang/Basic/Diagnostic.h"

namespace obcheck {

class WrapFilter final : public clang::DiagnosticConsumer {
public:
  /// Stands before the engine's consumer from now on. The engine owns the filter.
  static WrapFilter *install(clang::DiagnosticsEngine &Diags);

  /// An error cannot be taken back, so these warnings are exempt from -Werror. Those that pass
  /// the filter and should have been errors wait for this call.
  void reportHeldErrors();

  void HandleDiagnostic(clang::DiagnosticsEngine::Level, const clang::Diagnostic &) override;
  void BeginSourceFile(const clang::LangOptions &Lang, const clang::Preprocessor *PP) override {
    Next->BeginSourceFile(Lang, PP);
  }
  void EndSourceFile() override {
    Next->EndSourceFile();
    copyCounts();
  }
  void finish() override {
    Next->finish();
    copyCounts();
  }

private:
  explicit WrapFilter(clang::DiagnosticsEngine &Diags);
  /// Clang takes its exit status from these.
  void copyCounts();
  bool concernsWrapType(const clang::Diagnostic &Info);

  clang::DiagnosticsEngine &Diags;
  clang::DiagnosticConsumer *Next;
  std::unique_ptr<clang::DiagnosticConsumer> OwnedNext;
  Behaviours Types;
  llvm::SmallVector<unsigned> WereErrors;
  std::vector<std::pair<clang::SourceLocation, std::string>> HeldErrors;
};

} // namespace obcheck
