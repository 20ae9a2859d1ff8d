#include "operations/Constants.h"
#include "clang/AST/ASTContext.h"

using namespace clang;

namespace obcheck {
namespace {

/// The value as a signed number, with room for any product.
std::optional<llvm::APInt> exactValue(const Expr *E, const ASTContext &Context) {
  Expr::EvalResult Result;
  if (E->isValueDependent() || !E->EvaluateAsInt(Result, Context, Expr::SE_AllowSideEffects))
    return std::nullopt;
  return Result.Val.getInt().extend((2 * Result.Val.getInt().getBitWidth()) + 1);
}

bool fits(const llvm::APInt &Value, Integer Type) {
  return Type.is_signed ? Value.isSignedIntN(Type.bits)
                        : Value.isNonNegative() && Value.isIntN(Type.bits);
}

} // namespace

bool constantOverflows(const Expr *E, const ASTContext &Context) {
  if (!E->getType()->isIntegerType())
    return false;
  Integer Type{Context.getIntWidth(E->getType()), E->getType()->isSignedIntegerType()};
  if (const auto *Unary = dyn_cast<UnaryOperator>(E); Unary && Unary->getOpcode() == UO_Minus) {
    std::optional<llvm::APInt> Value = exactValue(Unary->getSubExpr(), Context);
    return Value && !fits(-*Value, Type);
  }
  const auto *Binary = dyn_cast<BinaryOperator>(E);
  if (!Binary || !(Binary->isAdditiveOp() || Binary->getOpcode() == BO_Mul))
    return false;
  std::optional<llvm::APInt> Right = exactValue(Binary->getRHS(), Context);
  std::optional<llvm::APInt> Left = Right ? exactValue(Binary->getLHS(), Context) : std::nullopt;
  if (!Left || !Right)
    return false;
  if (Binary->getOpcode() == BO_Mul)
    return !fits(*Left * *Right, Type);
  return !fits(Binary->getOpcode() == BO_Add ? *Left + *Right : *Left - *Right, Type);
}

bool constantLosesBits(const Expr *E, const ASTContext &Context) {
  const auto *Shift = dyn_cast<BinaryOperator>(E);
  if (!Shift || Shift->getOpcode() != BO_Shl || !E->getType()->isUnsignedIntegerType())
    return false;
  std::optional<llvm::APInt> Value = exactValue(Shift->getLHS(), Context);
  std::optional<llvm::APInt> Result = exactValue(Shift, Context);
  return Value && Result && Value->popcount() != Result->popcount();
}

std::optional<bool> constantFits(const Expr *E, Integer Type, const ASTContext &Context) {
  std::optional<llvm::APInt> Value = exactValue(E, Context);
  return Value ? std::optional(fits(*Value, Type)) : std::nullopt;
}

} // namespace obcheck
