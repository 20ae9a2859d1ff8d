// Adds to Clang's own diagnostics, and takes some away.
#pragma once

#include "clang/AST/Type.h"
#include "clang/Basic/Diagnostic.h"

namespace clang {
class CompilerInstance;
} // namespace clang

namespace obcheck::host {

/// Prints a remark as if it came from the pass, if -Rpass-analysis asks for those.
void remarkOnAnalysis(const clang::CompilerInstance &Compiler, clang::SourceLocation Place,
                      llvm::StringRef Message);

/// The types that a diagnostic names.
llvm::SmallVector<clang::QualType, 2> typesIn(const clang::Diagnostic &Info);

/// Stands before the engine's consumer, and hands on what `passes` lets through.
class DiagnosticFilter : public clang::DiagnosticConsumer {
public:
  void HandleDiagnostic(clang::DiagnosticsEngine::Level, const clang::Diagnostic &) final;
  void BeginSourceFile(const clang::LangOptions &, const clang::Preprocessor *) final;
  void EndSourceFile() final;
  void finish() final;

protected:
  /// From now on the engine owns the filter.
  explicit DiagnosticFilter(clang::DiagnosticsEngine &Diags);
  virtual bool passes(clang::DiagnosticsEngine::Level, const clang::Diagnostic &) = 0;

private:
  /// Clang takes its exit status from the counts of the first consumer.
  void copyCounts();

  clang::DiagnosticConsumer *Next;
  std::unique_ptr<clang::DiagnosticConsumer> OwnedNext;
};

} // namespace obcheck::host
