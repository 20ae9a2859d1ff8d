#include "memory/LateMarkers.h"
#include "host/Declarations.h"

using namespace clang;

namespace obcheck {

void LateMarkers::onOperand(Stmt *&Operand, const OnMemory &What, SourceLocation Place,
                            QualType Type) {
  const auto *E = cast<Expr>(Operand);
  if (E->isGLValue() && !Markers::hasAddress(E))
    return Marks.leaveUnchecked(What, Skip::NoAddress, Place, Type);
  if (MarkID Mark = Marks.describe(What, Place, Type); Mark != NoMark)
    Operands.push_back({&Operand, Mark, false});
}

void LateMarkers::onRead(CastExpr *Read, const OnMemory &What, SourceLocation Place) {
  if (MarkID Mark = Marks.describe(What, Place, Read->getType()); Mark != NoMark)
    Reads.emplace_back(Read, Mark);
}

bool LateMarkers::before(Stmt *&Operand, const OnMemory &What, SourceLocation Place,
                         QualType Type) {
  MarkID Mark = Marks.describe(What, Place, Type);
  if (Marks.isChecked(Mark))
    Operands.push_back({&Operand, Mark, true});
  return Marks.isChecked(Mark);
}

bool LateMarkers::isFault(Stmt *&Operand, Fault Which, SourceLocation Place, QualType Type,
                          QualType Found) {
  std::optional<NameId> Name;
  if (!Found.isNull())
    Name = Marks.intern((Found.isVolatileQualified() ? "volatile " : "") + Marks.spelling(Found));
  return before(Operand, OnMemory::Certain(static_cast<uint8_t>(Which), maybe(Name)), Place, Type);
}

void LateMarkers::finish() {
  for (auto [Operand, Mark, StandsAlone] : std::exchange(Operands, {})) {
    auto *E = cast<Expr>(*Operand);
    if (StandsAlone)
      *Operand = Marks.after(Marks.standingMarker(Mark, E->getExprLoc()), E);
    else
      *Operand = E->isGLValue() ? Marks.throughPointer(E, Mark, Folding::Allowed)
                                : Marks.wrap(E, Mark, Folding::Allowed);
  }
  for (VarDecl *Variable : std::exchange(Unfolded, {})) {
    *Variable->getInitAddress() = Marks.preventFolding(Variable->getInit());
    host::forgetValue(Variable);
  }
  // The cast may hang in several places, so it stays where it is, and a new one does its work.
  for (auto [Cast, Mark] : std::exchange(Reads, {})) {
    Expr *Read = Marks.convert(Cast->getSubExpr(), Cast->getType(), CK_LValueToRValue);
    Cast->setSubExpr(Marks.wrap(Read, Mark, Folding::Allowed));
    Cast->setCastKind(CK_NoOp);
  }
}

} // namespace obcheck
