#include "operations/Lanes.h"
#include "markers/Tree.h"
#include "llvm/ADT/Sequence.h"

using namespace clang;

namespace obcheck {
namespace {

/// Whether every lane of E is harmless. Nothing if E is not a constant vector.
std::optional<bool> allLanes(const Expr *E, const ASTContext &Context,
                             llvm::function_ref<bool(const llvm::APSInt &)> IsHarmless) {
  Expr::EvalResult Result;
  if (!E->EvaluateAsRValue(Result, Context) || !Result.Val.isVector() ||
      Result.HasUndefinedBehavior)
    return std::nullopt;
  return llvm::all_of(llvm::seq(Result.Val.getVectorLength()), [&](unsigned Index) {
    const APValue &Lane = Result.Val.getVectorElt(Index);
    return Lane.isInt() && IsHarmless(Lane.getInt());
  });
}

/// IsHarmless has a value only for a constant.
bool markRightSide(Markers &Marks, BinaryOperator *E, const OnInteger &What, QualType Type,
                   std::optional<bool> IsHarmless) {
  if (IsHarmless == true)
    return false;
  if (!E->getRHS()->isPRValue()) {
    Marks.leaveUnchecked(What, Skip::NoCarrier, E->getExprLoc(), Type);
    return false;
  }
  MarkID Mark = Marks.describe(What, E->getExprLoc(), Type);
  if (Mark == NoMark)
    return false;
  bool IsSuspect = IsHarmless.has_value();
  E->setRHS(Marks.wrap(E->getRHS(), Mark, IsSuspect ? Folding::Prevented : Folding::Allowed));
  return IsSuspect;
}

} // namespace

bool markLanes(Markers &Marks, BinaryOperator *E, BinaryOperatorKind Operator, QualType Type) {
  const ASTContext &Context = Marks.context();
  if (Type->isComplexIntegerType())
    return Operator == BO_Div &&
           markRightSide(Marks, E, OnInteger::DivideComplex(), Type, std::nullopt);
  const auto *Vector = Type->getAs<VectorType>();
  if (!Vector || !Vector->getElementType()->isIntegerType())
    return false;
  QualType Element = Vector->getElementType();
  Integer Lane = Marks.integer(Element);
  if (Operator == BO_Div || Operator == BO_Rem) {
    auto Divides = [&](const llvm::APSInt &Divisor) {
      return !Divisor.isZero() && !(Lane.is_signed && Divisor.isAllOnes());
    };
    return markRightSide(Marks, E, OnInteger::DivideLanes(Lane.is_signed), Element,
                         allLanes(E->getRHS(), Context, Divides));
  }
  // OpenCL and HLSL take the count modulo the width.
  if (!BinaryOperator::isShiftOp(Operator) || Context.getLangOpts().OpenCL ||
      Context.getLangOpts().HLSL)
    return false;
  auto IsInRange = [&](const llvm::APSInt &Count) {
    return !Count.isNegative() && Count.ult(Lane.bits);
  };
  bool CountIsSigned = E->getRHS()->getType()->hasSignedIntegerRepresentation();
  return markRightSide(Marks, E, OnInteger::ShiftLanes(Lane.bits, CountIsSigned), Element,
                       allLanes(E->getRHS(), Context, IsInRange));
}

} // namespace obcheck
