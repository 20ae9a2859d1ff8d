#include "Arithmetic.h"
#include "Constants.h"
#include "clang/Basic/Builtins.h"

using namespace clang;

namespace obcheck {
namespace {

/// False for atomic, vector, complex and fixed-point types, which are left unchecked.
bool isInteger(QualType Type) { return Type->isIntegralOrEnumerationType(); }

Stmt *&lastOperand(Expr *E) {
  return *std::next(E->child_begin(), std::distance(E->child_begin(), E->child_end()) - 1);
}

std::optional<Operator> operatorOf(BinaryOperatorKind Kind) {
  if (BinaryOperator::isCompoundAssignmentOp(Kind))
    Kind = BinaryOperator::getOpForCompoundAssignment(Kind);
  switch (Kind) {
  case BO_Add:
    return Operator::Add;
  case BO_Sub:
    return Operator::Subtract;
  case BO_Mul:
    return Operator::Multiply;
  case BO_Div:
    return Operator::Divide;
  case BO_Rem:
    return Operator::Remainder;
  case BO_Shl:
    return Operator::ShiftLeft;
  case BO_Shr:
    return Operator::ShiftRight;
  case BO_And:
  case BO_Or:
  case BO_Xor:
    return Operator::Bitwise;
  default:
    return std::nullopt;
  }
}

/// The last factor of a floating product. A marker round the whole product would keep Clang from
/// contracting it with the sum that follows.
Stmt *&lastFactor(Stmt *&Operand) {
  Expr *E = cast<Expr>(Operand)->IgnoreParens();
  const auto *Binary = dyn_cast<BinaryOperator>(E);
  const auto *Unary = dyn_cast<UnaryOperator>(E);
  const auto *Cast = dyn_cast<CastExpr>(E);
  bool Descends = (Binary && Binary->getOpcode() == BO_Mul) ||
                  (Unary && (Unary->getOpcode() == UO_Minus || Unary->getOpcode() == UO_Plus)) ||
                  (Cast && Cast->getCastKind() == CK_NoOp);
  return Descends ? lastFactor(lastOperand(E)) : Operand;
}

/// The smallest bit-field that holds every enumerator.
Integer valuesOf(const EnumDecl *Enum) {
  if (Enum->getNumNegativeBits() == 0)
    return {std::max(Enum->getNumPositiveBits(), 1U), false};
  // Clang's own count gives zero a bit besides the sign.
  unsigned Bits = 1;
  for (const EnumConstantDecl *Enumerator : Enum->enumerators())
    Bits = std::max(Bits, Enumerator->getInitVal().getSignificantBits());
  return {Bits, true};
}

} // namespace

Expr *Arithmetic::mark(Expr *E) {
  if (auto *Binary = dyn_cast<BinaryOperator>(E)) {
    markBinary(Binary);
  } else if (auto *Cast = dyn_cast<CastExpr>(E)) {
    markCast(Cast);
  } else if (auto *Call = dyn_cast<CallExpr>(E)) {
    markAbsolute(Call);
  } else if (auto *Unary = dyn_cast<UnaryOperator>(E); Unary && isInteger(E->getType())) {
    if (Unary->isIncrementDecrementOp())
      return markStep(Unary);
    if (Unary->getOpcode() == UO_Minus)
      markOperand(E, lastOperand(E), facts(Operator::Negate, E->getType(), Types.of(E)),
                  E->getType());
  }
  return E;
}

void Arithmetic::markBinary(BinaryOperator *E) {
  if (NotConstant.contains(E->getLHS()->IgnoreParenCasts()) && !E->isLogicalOp())
    NotConstant.insert(E);
  if (E->getOpcode() == BO_Assign)
    return markAssignment(E);
  std::optional<Operator> Op = operatorOf(E->getOpcode());
  if (!Op || !E->getLHS()->getType()->isArithmeticType())
    return;
  auto *Compound = dyn_cast<CompoundAssignOperator>(E);
  QualType Type = Compound ? Compound->getComputationResultType() : E->getType();
  if (Compound && Type->isRealFloatingType())
    return markFloatingCompound(Compound);
  if (!isInteger(Type))
    return;
  Facts Operation = facts(*Op, Type, Types.ofOperation(E));
  if (Compound)
    describeStore(Operation, E->getLHS()->getType(), E->getLHS()->getSourceBitField());
  if (*Op != Operator::Bitwise || Operation.Stored.Bits)
    markOperand(E, lastOperand(E), Operation, Type);
}

/// `integer += floating` converts back, and the AST has no node for that.
void Arithmetic::markFloatingCompound(CompoundAssignOperator *E) {
  QualType Target = E->getLHS()->getType();
  if (isInteger(Target) && !Target->isBooleanType())
    markOperand(E, lastFactor(lastOperand(E)), facts(Operator::FloatToInteger, Target), Target);
}

Expr *Arithmetic::markStep(UnaryOperator *E) {
  Expr *Variable = E->getSubExpr();
  QualType Type = Variable->getType().getUnqualifiedType();
  Behaviour Overflow = Types.of(Variable);
  if (!isInteger(Type) || Type->isBooleanType())
    return E;
  // A type narrower than int is promoted first, so it can only be truncated.
  if (!Type->isBitIntType() && Context.getIntWidth(Type) < Context.getIntWidth(Context.IntTy) &&
      Overflow != Behaviour::Trap)
    return E;
  SourceLocation Place = E->getOperatorLoc();
  bool Up = E->isIncrementOp();
  Operator Op = E->isPostfix() ? (Up ? Operator::PostIncrement : Operator::PostDecrement)
                               : (Up ? Operator::Add : Operator::Subtract);
  Facts Operation = facts(Op, Type, Overflow);
  describeStore(Operation, Type, Variable->getSourceBitField());
  uint32_t Mark = Marks.describe(Operation, Place, Type);
  if (Mark == NoMark)
    return E;
  if (E->isPostfix())
    return Marks.wrap(E, Mark, Folding::Allowed);
  // `++x` has no operand that could carry the marker, but it means `x += 1`.
  Expr *One =
      IntegerLiteral::Create(Context, llvm::APInt(Context.getIntWidth(Type), 1), Type, Place);
  return CompoundAssignOperator::Create(
      Context, Variable, Marks.wrap(One, Mark, Folding::Allowed), Up ? BO_AddAssign : BO_SubAssign,
      E->getType(), E->getValueKind(), E->getObjectKind(), Place, {}, Type, Type);
}

void Arithmetic::markCast(CastExpr *E) {
  QualType Target = E->getType();
  bool FromFloating = E->getCastKind() == CK_FloatingToIntegral;
  if ((!FromFloating && E->getCastKind() != CK_IntegralCast) || !isInteger(Target))
    return;
  Facts Operation =
      facts(FromFloating ? Operator::FloatToInteger : Operator::IntegerToEnum, Target);
  // In C, and with a fixed type, an enum holds every value of its underlying type.
  const EnumDecl *Enum = Target->getAsEnumDecl();
  if (Enum && Context.getLangOpts().CPlusPlus && !Enum->isFixed())
    Operation.Enum = valuesOf(Enum);
  if (FromFloating || Operation.Enum.Bits)
    markOperand(E, lastOperand(E), Operation, Target);
  else if (auto *Implicit = dyn_cast<ImplicitCastExpr>(E))
    markNarrowing(Implicit);
}

void Arithmetic::markNarrowing(ImplicitCastExpr *E) {
  Behaviour Overflow = Types.ofConversion(E);
  if (Overflow == Behaviour::None)
    return;
  Facts Operation = facts(Operator::Convert, E->getSubExpr()->getType(), Overflow);
  describeStore(Operation, E->getType(), nullptr);
  markStoredValue(lastOperand(E), Operation, E->getExprLoc());
}

/// Covers what the type of the conversion does not show: a bit-field, or an inferred behaviour.
void Arithmetic::markAssignment(BinaryOperator *E) {
  Behaviour Overflow = std::max(Types.of(E->getLHS()), Types.of(E->getRHS()));
  if (Overflow == Behaviour::None || !isInteger(E->getLHS()->getType()))
    return;
  Stmt **Value = &lastOperand(E);
  auto *Cast = dyn_cast<ImplicitCastExpr>(*Value);
  if (Cast && Cast->getCastKind() == CK_IntegralCast && Types.ofConversion(Cast) != Overflow)
    Value = &lastOperand(Cast);
  Facts Operation = facts(Operator::Convert, cast<Expr>(*Value)->getType(), Overflow);
  describeStore(Operation, E->getLHS()->getType(), E->getLHS()->getSourceBitField());
  markStoredValue(*Value, Operation, E->getRHS()->getExprLoc());
}

void Arithmetic::markStoredValue(Stmt *&Value, Facts Operation, SourceLocation Place) {
  auto *Source = cast<Expr>(Value);
  if (!Operation.Stored.Bits || !Source->isPRValue())
    return;
  std::optional<bool> Fits = constantFits(Source, Operation.Stored, Context);
  Operation.Operand = Operation.Type;
  uint32_t Mark = Fits == true ? NoMark : Marks.describe(Operation, Place, Source->getType());
  if (Mark == NoMark)
    return;
  SuspectConstants += Fits ? 1 : 0;
  Value = Marks.wrap(Source, Mark, Fits ? Folding::Prevented : Folding::Allowed);
}

/// Says where the result goes, if that is narrower and the operation has a behaviour.
void Arithmetic::describeStore(Facts &Operation, QualType Target, const FieldDecl *BitField) {
  if (Operation.Overflow == Behaviour::None || !isInteger(Target) || Target->isBooleanType())
    return;
  Integer Stored = integer(Target);
  StringRef Name = Marks.typeName(Target);
  if (BitField && BitField->getBitWidthValue() < Stored.Bits) {
    Stored.Bits = BitField->getBitWidthValue();
    Name = BitFieldNames.insert((Name + " : " + Twine(Stored.Bits)).str()).first->getKey();
  }
  if (Stored.Bits < Operation.Type.Bits) {
    Operation.Stored = Stored;
    Operation.StoredTypeName = Name;
  }
}

void Arithmetic::markAbsolute(CallExpr *E) {
  using namespace Builtin;
  static constexpr ID Absolutes[] = {BIabs,           BIlabs,           BIllabs,
                                     BI__builtin_abs, BI__builtin_labs, BI__builtin_llabs};
  const FunctionDecl *Callee = E->getDirectCallee();
  if (!Callee || E->getNumArgs() != 1 || !isInteger(E->getType()) ||
      !Context.hasSameUnqualifiedType(E->getType(), E->getArg(0)->getType()))
    return;
  bool IsImaxabs = Callee->getIdentifier() && Callee->getName() == "imaxabs" &&
                   Callee->isExternC() && !Callee->isDefined();
  if (IsImaxabs || llvm::is_contained(Absolutes, Callee->getBuiltinID()))
    markOperand(E, lastOperand(E), facts(Operator::Absolute, E->getType()), E->getType());
}

void Arithmetic::markOperand(Expr *E, Stmt *&Operand, Facts Operation, QualType Type) {
  auto *Value = cast<Expr>(Operand);
  if (!Value->isPRValue() ||
      !(isInteger(Value->getType()) || Value->getType()->isRealFloatingType()))
    return;
  std::optional<Folding> Fold = foldingFor(E, Operation);
  if (!Fold)
    return;
  NotConstant.insert(E);
  Operation.Operand = integer(Value->getType());
  uint32_t Mark = Marks.describe(Operation, E->getExprLoc(), Type);
  if (Mark == NoMark)
    return;
  SuspectConstants += *Fold == Folding::Prevented ? 1 : 0;
  Operand = Marks.wrap(Value, Mark, *Fold);
}

/// Nothing for a constant that is plainly fine, which is best left as Clang knows it.
std::optional<Folding> Arithmetic::foldingFor(const Expr *E, const Facts &Operation) {
  Operator Op = Operation.Op;
  auto IsNotConstant = [&](const Stmt *Operand) {
    return NotConstant.contains(cast<Expr>(Operand)->IgnoreParenCasts());
  };
  if (isa<CompoundAssignOperator>(E) || llvm::any_of(E->children(), IsNotConstant))
    return Folding::Allowed;
  llvm::SmallVector<PartialDiagnosticAt, 1> Objections;
  Expr::EvalResult Result;
  bool OnlyObjects = Op == Operator::IntegerToEnum || Op == Operator::FloatToInteger ||
                     Op == Operator::ShiftLeft || Op == Operator::ShiftRight;
  Result.Diag = OnlyObjects ? &Objections : nullptr;
  if (!E->EvaluateAsRValue(Result, Context) || !Result.Val.isInt())
    return Folding::Allowed;
  // The evaluator knows only C++'s rule, which lets a shift reach the sign bit.
  bool ShiftsIntoSign = Op == Operator::ShiftLeft && !Context.getLangOpts().CPlusPlus &&
                        Result.Val.getInt().isNegative();
  bool Traps = Operation.Overflow == Behaviour::Trap && constantOverflows(E, Context);
  if (Result.HasUndefinedBehavior || !Objections.empty() || ShiftsIntoSign || Traps)
    return Folding::Prevented;
  return Result.HasSideEffects ? std::optional(Folding::Allowed) : std::nullopt;
}

Facts Arithmetic::facts(Operator Op, QualType Type, Behaviour Overflow) const {
  Facts Operation;
  Operation.Overflow = Overflow;
  Operation.Op = Op;
  Operation.Type = integer(Type);
  return Operation;
}

Integer Arithmetic::integer(QualType Type) const {
  if (!isInteger(Type))
    return {};
  return {Context.getIntWidth(Type), Type->isSignedIntegerOrEnumerationType()};
}

} // namespace obcheck
