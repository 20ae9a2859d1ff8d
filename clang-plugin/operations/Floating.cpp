#include "operations/Floating.h"
#include "markers/Tree.h"
#include "clang/AST/ExprCXX.h"

using namespace clang;

namespace obcheck {
namespace {

bool markOperand(Markers &Marks, Expr *E, Stmt *&Operand, const AnyOperation &What, QualType Type) {
  auto *Value = cast<Expr>(Operand);
  if (!Value->isPRValue()) {
    Marks.leaveUnchecked(What, Skip::NoCarrier, E->getExprLoc());
    return false;
  }
  MarkID Mark = Marks.describe(What, E->getExprLoc(), Type);
  if (Mark == NoMark)
    return false;
  Expr::EvalResult Result;
  bool IsConstant = !isa<CompoundAssignOperator>(E) && Value->isEvaluatable(Marks.context()) &&
                    E->EvaluateAsRValue(Result, Marks.context()) && Result.Val.isFloat();
  if (IsConstant && Result.Val.getFloat().isFinite())
    return false;
  Operand = Marks.wrap(Value, Mark, IsConstant ? Folding::Prevented : Folding::Allowed);
  return IsConstant;
}

bool markArithmetic(Markers &Marks, BinaryOperator *E) {
  const auto *Compound = dyn_cast<CompoundAssignOperator>(E);
  QualType Type = Compound ? Compound->getComputationResultType() : E->getType();
  BinaryOperatorKind Kind =
      Compound ? BinaryOperator::getOpForCompoundAssignment(E->getOpcode()) : E->getOpcode();
  QualType Target = E->getLHS()->getType().getAtomicUnqualifiedType();
  if (!Type->isRealFloatingType() || !Target->isArithmeticType() ||
      !llvm::is_contained({BO_Add, BO_Sub, BO_Mul, BO_Div}, Kind))
    return false;
  bool IsSum = BinaryOperator::isAdditiveOp(Kind);
  // Clang converts what it adds to an atomic integer first, so there is no floating sum.
  if (IsSum && E->getLHS()->getType()->isAtomicType() && Target->isIntegerType())
    return false;
  Stmt *&Operand = IsSum ? lastFactor(lastOperand(E)) : lastOperand(E);
  uint32_t Bits = Marks.context().getTypeSize(Type);
  bool IsSuspect =
      markOperand(Marks, E, Operand, IsSum ? OnFloat::Sum(Bits) : OnFloat::Product(Bits), Type);
  // `narrow += wide` converts back, and the AST has no node for that.
  if (Compound && Target->isRealFloatingType() &&
      Marks.context().getFloatingTypeOrder(Target, Type) < 0)
    markOperand(Marks, E, Operand, OnFloat::Narrow(), Target);
  return IsSuspect;
}

bool markConversion(Markers &Marks, CastExpr *E) {
  ASTContext &Context = Marks.context();
  QualType From = E->getSubExpr()->getType(), To = E->getType();
  if (!To->isRealFloatingType())
    return false;
  int Greatest = llvm::APFloat::semanticsMaxExponent(Context.getFloatTypeSemantics(To));
  if (E->getCastKind() == CK_IntegralToFloating)
    return static_cast<int>(Context.getIntWidth(From)) > Greatest &&
           markOperand(Marks, E, operand(E, 0),
                       OnInteger::ToFloat(From->isSignedIntegerOrEnumerationType()), To);
  if (E->getCastKind() != CK_FloatingCast || Context.getFloatingTypeOrder(To, From) >= 0)
    return false;
  const auto *Implicit = dyn_cast<ImplicitCastExpr>(E);
  bool IsWritten = !Implicit || Implicit->isPartOfExplicitCast();
  return markOperand(Marks, E, operand(E, 0),
                     IsWritten ? OnFloat::NarrowingCast() : OnFloat::Narrow(), To);
}

} // namespace

bool markFloating(Markers &Marks, Expr *E) {
  if (auto *Binary = dyn_cast<BinaryOperator>(E))
    return markArithmetic(Marks, Binary);
  auto *Cast = dyn_cast<CastExpr>(E);
  return Cast && markConversion(Marks, Cast);
}

} // namespace obcheck
