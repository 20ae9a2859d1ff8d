#include "memory/Sources.h"
#include "markers/Markers.h"
#include "markers/Tree.h"
#include "clang/AST/ExprCXX.h"

using namespace clang;

namespace obcheck {

const VarDecl *Source::variable() const { return Origin ? namedVariable(Origin) : nullptr; }

QualType Source::type() const {
  if (const auto *New = dyn_cast_or_null<CXXNewExpr>(Origin))
    return New->getAllocatedType();
  return isa_and_present<DeclRefExpr, StringLiteral>(Origin) ? Origin->getType() : QualType();
}

const Expr *unmarked(const Expr *E) {
  for (;;) {
    E = E->IgnoreParens();
    const auto *Unary = dyn_cast<UnaryOperator>(E);
    const auto *Address =
        Unary && Unary->getOpcode() == UO_Deref && Markers::isPointerMarker(Unary->getSubExpr())
            ? dyn_cast<UnaryOperator>(unmarked(Unary->getSubExpr()))
            : nullptr;
    if (Markers::isPointerMarker(E))
      E = cast<CallExpr>(E)->getArg(0);
    else if (Address && Address->getOpcode() == UO_AddrOf)
      E = Address->getSubExpr();
    else
      return E;
  }
}

Source sourceOf(const Expr *Operand, const Locals &TheLocals) {
  constexpr unsigned LongestWay = 32;
  Source Found;
  const Expr *E = Operand;
  for (unsigned Step = 0; E && Step < LongestWay; ++Step) {
    E = unmarked(E);
    const auto *Unary = dyn_cast<UnaryOperator>(E);
    const auto *Name = dyn_cast<DeclRefExpr>(E);
    const auto *New = dyn_cast<CXXNewExpr>(E);
    if (const auto *Full = dyn_cast<FullExpr>(E)) {
      E = Full->getSubExpr();
    } else if (const auto *Cast = dyn_cast<CastExpr>(E)) {
      E = Cast->getSubExpr();
      switch (Cast->getCastKind()) {
      case CK_LValueToRValue:
        E = TheLocals.onlyValueOf(unmarked(E));
        break;
      case CK_BitCast:
      case CK_LValueBitCast:
        Found.IsReinterpreted = true;
        break;
      case CK_DerivedToBase:
      case CK_UncheckedDerivedToBase:
      case CK_BaseToDerived:
        Found.IsAdjusted = true;
        break;
      case CK_NoOp:
      case CK_ArrayToPointerDecay:
      case CK_FunctionToPointerDecay:
      case CK_BaseToDerivedMemberPointer:
      case CK_DerivedToBaseMemberPointer:
        break;
      default:
        return Found;
      }
    } else if (Unary && !E->getType()->isMemberPointerType()) {
      bool Stays = Unary->getOpcode() == UO_Deref || Unary->getOpcode() == UO_AddrOf;
      E = Stays ? Unary->getSubExpr() : nullptr;
    } else if (Name && Name->getDecl()->getType()->isReferenceType()) {
      const auto *Reference = dyn_cast<VarDecl>(Name->getDecl());
      E = Reference && Reference->isLocalVarDecl() ? Reference->getInit() : nullptr;
    } else {
      bool IsMember = Unary && Unary->getOpcode() == UO_AddrOf;
      bool IsAllocated = New && New->getNumPlacementArgs() == 0;
      if (IsMember || IsAllocated || isa<StringLiteral>(E) ||
          (Name && isa<VarDecl, FunctionDecl>(Name->getDecl())))
        Found.Origin = E;
      return Found;
    }
  }
  return Found;
}

} // namespace obcheck
