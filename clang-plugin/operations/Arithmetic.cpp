#include "operations/Arithmetic.h"
#include "markers/Tree.h"
#include "operations/Constants.h"
#include "operations/Floating.h"
#include "operations/Values.h"
#include "clang/Basic/Builtins.h"

using namespace clang;

namespace obcheck {
namespace {

/// False for atomic, vector, complex and fixed-point types, which are left unchecked.
bool isInteger(QualType Type) { return Type->isIntegralOrEnumerationType(); }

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

/// Whether Sum is `a + b` and Other is one of its operands, as in the test `a + b < a`.
bool repeatsAnOperand(const Expr *Sum, const Expr *Other) {
  const auto *Binary = dyn_cast<BinaryOperator>(Sum);
  return Binary && Binary->getOpcode() == BO_Add &&
         (Expr::isSameComparisonOperand(Binary->getLHS(), Other) ||
          Expr::isSameComparisonOperand(Binary->getRHS(), Other));
}

} // namespace

void Arithmetic::noteIdioms(const Stmt *S) {
  const Expr *Condition = nullptr;
  if (const auto *While = dyn_cast<WhileStmt>(S))
    Condition = While->getCond();
  else if (const auto *For = dyn_cast<ForStmt>(S))
    Condition = For->getCond();
  else if (const auto *Do = dyn_cast<DoStmt>(S))
    Condition = Do->getCond();
  if (Condition)
    noteCountdown(Condition);

  if (const auto *Test = dyn_cast<BinaryOperator>(S); Test && Test->isRelationalOp())
    for (auto [One, Other] :
         {std::pair(Test->getLHS(), Test->getRHS()), std::pair(Test->getRHS(), Test->getLHS())})
      if (repeatsAnOperand(One->IgnoreParenImpCasts(), Other))
        Meant.insert(One->IgnoreParenImpCasts());
}

/// `n--`, `n-- > 0` or `n-- && ...` as the condition of a loop.
void Arithmetic::noteCountdown(const Expr *Condition) {
  Condition = Condition->IgnoreParenImpCasts();
  const auto *Step = dyn_cast<UnaryOperator>(Condition);
  const auto *Test = dyn_cast<BinaryOperator>(Condition);
  if (Step && Step->getOpcode() == UO_PostDec) {
    Meant.insert(Step);
  } else if (Test && (Test->isComparisonOp() || Test->getOpcode() == BO_LAnd)) {
    noteCountdown(Test->getLHS());
    noteCountdown(Test->getRHS());
  }
}

Expr *Arithmetic::mark(Expr *E) {
  if (E->getType()->isRealFloatingType() && Marks.mayWant(Operator::FloatSum))
    SuspectConstants += markFloating(Marks, E) ? 1 : 0;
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
  Operation.IsMeant = Meant.contains(E);
  describeStore(Operation, Type, Variable->getSourceBitField());
  uint32_t Mark = Marks.describe(Operation, Place, Type);
  return Mark == NoMark ? E : Marks.wrapStep(E, Type, Mark);
}

void Arithmetic::markCast(CastExpr *E) {
  QualType Target = E->getType();
  bool FromFloating = E->getCastKind() == CK_FloatingToIntegral;
  if ((!FromFloating && E->getCastKind() != CK_IntegralCast) || !isInteger(Target))
    return;
  Facts Operation =
      facts(FromFloating ? Operator::FloatToInteger : Operator::IntegerToEnum, Target);
  Operation.Enum = valuesOf(Target, Context);
  if (FromFloating || Operation.Enum.Bits)
    markOperand(E, lastOperand(E), Operation, Target);
  else if (auto *Implicit = dyn_cast<ImplicitCastExpr>(E))
    markNarrowing(Implicit);
}

void Arithmetic::markNarrowing(ImplicitCastExpr *E) {
  Behaviour Overflow = Types.ofConversion(E);
  if (Overflow == Behaviour::None &&
      (!ChecksConversions || E->isPartOfExplicitCast() || isConstant(E->getSubExpr())))
    return;
  Facts Operation = facts(Operator::Convert, E->getSubExpr()->getType(), Overflow);
  describeStore(Operation, E->getType(), nullptr);
  markStoredValue(lastOperand(E), Operation, E->getExprLoc());
}

bool Arithmetic::isConstant(const Expr *E) const {
  return !NotConstant.contains(E->IgnoreParenCasts()) && E->isEvaluatable(Context);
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

/// Says where the result goes, if that could change it and the change is checked.
void Arithmetic::describeStore(Facts &Operation, QualType Target, const FieldDecl *BitField) {
  bool IsPlain = Operation.Overflow == Behaviour::None;
  if ((IsPlain && !ChecksConversions) || !isInteger(Target) || Target->isBooleanType())
    return;
  Integer Stored = Marks.integer(Target);
  StringRef Name = Marks.typeName(Target);
  if (!IsPlain && BitField && BitField->getBitWidthValue() < Stored.Bits) {
    Stored.Bits = BitField->getBitWidthValue();
    Name = BitFieldNames.insert((Name + " : " + Twine(Stored.Bits)).str()).first->getKey();
  }
  Integer From = Operation.Type;
  bool MayChangeSign = Stored.Bits < 128 && From.IsSigned != Stored.IsSigned &&
                       (From.IsSigned || From.Bits == Stored.Bits);
  if (Stored.Bits < From.Bits || (IsPlain && MayChangeSign)) {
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
  Operation.Operand = Marks.integer(Value->getType());
  Operation.IsMeant = Meant.contains(E);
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
  Operation.Type = Marks.integer(Type);
  return Operation;
}

} // namespace obcheck
