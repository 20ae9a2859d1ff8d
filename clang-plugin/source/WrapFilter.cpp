#include "source/WrapFilter.h"
#include "clang/Basic/DiagnosticAST.h"
#include "clang/Basic/DiagnosticSema.h"

using namespace clang;

namespace obcheck {
namespace {

constexpr unsigned Filtered[] = {diag::warn_impcast_integer_precision_constant,
                                 diag::warn_integer_constant_overflow};

} // namespace

WrapFilter *WrapFilter::install(DiagnosticsEngine &Diags) {
  auto *Filter = new WrapFilter(Diags);
  Diags.setClient(Filter, /*ShouldOwnClient=*/true);
  return Filter;
}

WrapFilter::WrapFilter(DiagnosticsEngine &Diags)
    : Diags(Diags), Next(Diags.getClient()), OwnedNext(Diags.takeClient()) {
  copyCounts();
  Types.startUsing();
  for (unsigned ID : Filtered) {
    if (Diags.getDiagnosticLevel(ID, {}) < DiagnosticsEngine::Error)
      continue;
    WereErrors.push_back(ID);
    Diags.setSeverity(ID, diag::Severity::Remark, {});
  }
}

void WrapFilter::HandleDiagnostic(DiagnosticsEngine::Level Level, const Diagnostic &Info) {
  if (Level < DiagnosticsEngine::Error && llvm::is_contained(Filtered, Info.getID())) {
    if (concernsWrapType(Info))
      return;
    if (Level == DiagnosticsEngine::Remark && llvm::is_contained(WereErrors, Info.getID())) {
      llvm::SmallString<128> Message;
      Info.FormatDiagnostic(Message);
      HeldErrors.emplace_back(Info.getLocation(), Message.str());
      return;
    }
  }
  Next->HandleDiagnostic(Level, Info);
  copyCounts();
}

void WrapFilter::copyCounts() {
  NumWarnings = Next->getNumWarnings();
  NumErrors = Next->getNumErrors();
}

bool WrapFilter::concernsWrapType(const Diagnostic &Info) {
  Behaviour Overflow = Behaviour::None;
  for (unsigned Index = 0; Index < Info.getNumArgs(); ++Index) {
    if (Info.getArgKind(Index) != DiagnosticsEngine::ak_qualtype)
      continue;
    auto *Type = llvm::bit_cast<void *>(static_cast<uintptr_t>(Info.getRawArg(Index)));
    Overflow = std::max(Overflow, Types.of(QualType::getFromOpaquePtr(Type)));
  }
  return Overflow == Behaviour::Wrap;
}

void WrapFilter::reportHeldErrors() {
  for (const auto &[Place, Message] : std::exchange(HeldErrors, {}))
    Diags.Report(Place, Diags.getCustomDiagID(DiagnosticsEngine::Error, "%0 [-Werror]")) << Message;
}

} // namespace obcheck
