#include "host/Diagnostics.h"
#include "clang/Basic/DiagnosticFrontend.h"
#include "clang/Frontend/CompilerInstance.h"

using namespace clang;

namespace obcheck::host {

void remarkOnAnalysis(const CompilerInstance &Compiler, SourceLocation Place, StringRef Message) {
  constexpr StringRef Pass = "obcheck";
  if (Compiler.getCodeGenOpts().OptimizationRemarkAnalysis.patternMatches(Pass))
    Compiler.getDiagnostics().Report(Place, diag::remark_fe_backend_optimization_remark_analysis)
        << AddFlagValue(Pass) << Message;
}

llvm::SmallVector<QualType, 2> typesIn(const Diagnostic &Info) {
  llvm::SmallVector<QualType, 2> Types;
  for (unsigned Index = 0; Index < Info.getNumArgs(); ++Index)
    if (Info.getArgKind(Index) == DiagnosticsEngine::ak_qualtype)
      Types.push_back(QualType::getFromOpaquePtr(
          llvm::bit_cast<void *>(static_cast<uintptr_t>(Info.getRawArg(Index)))));
  return Types;
}

DiagnosticFilter::DiagnosticFilter(DiagnosticsEngine &Diags)
    : Next(Diags.getClient()), OwnedNext(Diags.takeClient()) {
  copyCounts();
  Diags.setClient(this, /*ShouldOwnClient=*/true);
}

void DiagnosticFilter::HandleDiagnostic(DiagnosticsEngine::Level Level, const Diagnostic &Info) {
  if (passes(Level, Info))
    Next->HandleDiagnostic(Level, Info);
  copyCounts();
}

void DiagnosticFilter::BeginSourceFile(const LangOptions &Lang, const Preprocessor *PP) {
  Next->BeginSourceFile(Lang, PP);
}

void DiagnosticFilter::EndSourceFile() {
  Next->EndSourceFile();
  copyCounts();
}

void DiagnosticFilter::finish() {
  Next->finish();
  copyCounts();
}

void DiagnosticFilter::copyCounts() {
  NumWarnings = Next->getNumWarnings();
  NumErrors = Next->getNumErrors();
}

} // namespace obcheck::host
