#include "source/WrapFilter.h"
#include "clang/Basic/DiagnosticAST.h"
#include "clang/Basic/DiagnosticSema.h"

using namespace clang;

namespace obcheck {
namespace {

constexpr unsigned Filtered[] = {diag::warn_impcast_integer_precision_constant,
                                 diag::warn_integer_constant_overflow};

} // namespace

WrapFilter::WrapFilter(DiagnosticsEngine &Diags) : DiagnosticFilter(Diags), Diags(Diags) {
  Types.startUsing();
  for (unsigned ID : Filtered) {
    if (Diags.getDiagnosticLevel(ID, {}) < DiagnosticsEngine::Error)
      continue;
    WereErrors.push_back(ID);
    Diags.setSeverity(ID, diag::Severity::Remark, {});
  }
}

bool WrapFilter::passes(DiagnosticsEngine::Level Level, const Diagnostic &Info) {
  if (Level >= DiagnosticsEngine::Error || !llvm::is_contained(Filtered, Info.getID()))
    return true;
  if (concernsWrapType(Info))
    return false;
  if (Level != DiagnosticsEngine::Remark || !llvm::is_contained(WereErrors, Info.getID()))
    return true;
  llvm::SmallString<128> Message;
  Info.FormatDiagnostic(Message);
  HeldErrors.emplace_back(Info.getLocation(), Message.str());
  return false;
}

bool WrapFilter::concernsWrapType(const Diagnostic &Info) {
  Behaviour Overflow = Behaviour::None;
  for (QualType Type : host::typesIn(Info))
    Overflow = std::max(Overflow, Types.of(Type));
  return Overflow == Behaviour::Wrap;
}

void WrapFilter::reportHeldErrors() {
  for (const auto &[Place, Message] : std::exchange(HeldErrors, {}))
    Diags.Report(Place, Diags.getCustomDiagID(DiagnosticsEngine::Error, "%0 [-Werror]")) << Message;
}

} // namespace obcheck
