#include "operations/Arithmetic.h"
#include "markers/Tree.h"
#include "operations/Constants.h"
#include "operations/Floating.h"
#include "operations/Values.h"
#include "clang/Basic/Builtins.h"

using namespace clang;

namespace obcheck {
namespace {

/// False for atomic, vector, complex and fixed-point types.
bool isInteger(QualType Type) { return Type->isIntegralOrEnumerationType(); }

/// The operator that E computes with, which for `a += b` is `+`.
BinaryOperatorKind operatorOf(const BinaryOperator *E) {
  return E->isCompoundAssignmentOp() ? BinaryOperator::getOpForCompoundAssignment(E->getOpcode())
                                     : E->getOpcode();
}

bool computes(BinaryOperatorKind Kind) {
  return BinaryOperator::isAdditiveOp(Kind) || BinaryOperator::isMultiplicativeOp(Kind) ||
         BinaryOperator::isShiftOp(Kind) || BinaryOperator::isBitwiseOp(Kind);
}

OnInteger operationOf(const BinaryOperator *E, const Computation &How) {
  bool CountIsSigned = E->getRHS()->getType()->isSignedIntegerOrEnumerationType();
  switch (operatorOf(E)) {
  case BO_Add:
    return OnInteger::Arithmetic(Operator::Add, How);
  case BO_Sub:
    return OnInteger::Arithmetic(Operator::Subtract, How);
  case BO_Mul:
    return OnInteger::Arithmetic(Operator::Multiply, How);
  case BO_Div:
  case BO_Rem:
    return OnInteger::Divide(How);
  case BO_Shl:
    return OnInteger::ShiftLeft(How, CountIsSigned);
  case BO_Shr:
    return OnInteger::ShiftRight(How, CountIsSigned);
  default:
    return OnInteger::Bitwise(How);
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
  if (E->getType()->isRealFloatingType())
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
    if (Unary->getOpcode() == UO_Minus) {
      Computation How = computation(E, E->getType(), Types.of(E));
      markOperand(E, lastOperand(E), OnInteger::Arithmetic(Operator::Negate, How), E->getType(),
                  How.overflow);
    }
  }
  return E;
}

void Arithmetic::markBinary(BinaryOperator *E) {
  if (NotConstant.contains(E->getLHS()->IgnoreParenCasts()) && !E->isLogicalOp())
    NotConstant.insert(E);
  if (E->getOpcode() == BO_Assign)
    return markAssignment(E);
  if (!computes(operatorOf(E)))
    return;
  auto *Compound = dyn_cast<CompoundAssignOperator>(E);
  QualType Left = E->getLHS()->getType();
  QualType Type = Compound ? Compound->getComputationResultType() : E->getType();
  if (Left->isArithmeticType() && Compound && Type->isRealFloatingType())
    return markFloatingCompound(Compound);
  if (!Left->isArithmeticType() || !isInteger(Type))
    return leaveOtherType(E);
  Behaviour Overflow = Types.ofOperation(E);
  std::optional<NarrowStore> Store;
  if (Compound)
    Store = storeOf(Type, Overflow, Left, E->getLHS()->getSourceBitField());
  if (!BinaryOperator::isBitwiseOp(operatorOf(E)) || Store)
    markOperand(E, lastOperand(E), operationOf(E, computation(E, Type, Overflow, Store)), Type,
                Overflow);
}

/// Sums of atomic integers wrap, and so do sums and products of vectors.
void Arithmetic::leaveOtherType(BinaryOperator *E) {
  QualType Type = E->getLHS()->getType();
  BinaryOperatorKind Kind = operatorOf(E);
  auto Leave = [&](QualType Element, Skip Why) {
    if (isInteger(Element))
      Marks.leaveUnchecked(operationOf(E, computation(E, Element, Behaviour::None)), Why,
                           E->getExprLoc());
  };
  if (const auto *Complex = Type->getAs<ComplexType>(); Complex && Kind == BO_Div)
    Leave(Complex->getElementType(), Skip::ComplexType);
  else if (BinaryOperator::isAdditiveOp(Kind))
    return;
  else if (const auto *Atomic = Type->getAs<AtomicType>())
    Leave(Atomic->getValueType(), Skip::AtomicType);
  else if (const auto *Vector = Type->getAs<VectorType>(); Vector && Kind != BO_Mul)
    Leave(Vector->getElementType(), Skip::VectorType);
}

/// `integer += floating` converts back, and the AST has no node for that.
void Arithmetic::markFloatingCompound(CompoundAssignOperator *E) {
  QualType Target = E->getLHS()->getType();
  if (isInteger(Target) && !Target->isBooleanType())
    markOperand(E, lastFactor(lastOperand(E)),
                OnFloat::ToInteger(Marks.integer(Target), Maybe<Integer>::None()), Target);
}

Expr *Arithmetic::markStep(UnaryOperator *E) {
  Expr *Variable = E->getSubExpr();
  QualType Type = Variable->getType().getUnqualifiedType();
  Behaviour Overflow = Types.of(Variable);
  if (!isInteger(Type) || Type->isBooleanType())
    return E;
  SourceLocation Place = E->getOperatorLoc();
  // A type narrower than int is promoted first, so it can only be truncated.
  if (!Type->isBitIntType() && Context.getIntWidth(Type) < Context.getIntWidth(Context.IntTy) &&
      Overflow != Behaviour::Trap) {
    Computation How =
        computation(E, Context.IntTy, Overflow, storeOf(Context.IntTy, Overflow, Type, nullptr));
    Marks.leaveUnchecked(OnInteger::Convert(How), Skip::NarrowStep, Place, Type);
    return E;
  }
  bool Up = E->isIncrementOp();
  Operator Op = E->isPostfix() ? (Up ? Operator::PostIncrement : Operator::PostDecrement)
                               : (Up ? Operator::Add : Operator::Subtract);
  Computation How =
      computation(E, Type, Overflow, storeOf(Type, Overflow, Type, Variable->getSourceBitField()));
  MarkID Mark = Marks.describe(OnInteger::Arithmetic(Op, How), Place, Type);
  return Mark == NoMark ? E : Marks.wrapStep(E, Type, Mark);
}

void Arithmetic::markCast(CastExpr *E) {
  QualType Source = E->getSubExpr()->getType(), Target = E->getType();
  bool FromFloating = E->getCastKind() == CK_FloatingToIntegral;
  if ((!FromFloating && E->getCastKind() != CK_IntegralCast) || !isInteger(Target))
    return;
  std::optional<Integer> Enumerable = valuesOf(Target, Context);
  if (FromFloating)
    markOperand(E, lastOperand(E), OnFloat::ToInteger(Marks.integer(Target), maybe(Enumerable)),
                Target);
  else if (Enumerable)
    markOperand(
        E, lastOperand(E),
        OnInteger::ToEnum(Marks.integer(Source).is_signed, Marks.integer(Target), *Enumerable),
        Target);
  else if (auto *Implicit = dyn_cast<ImplicitCastExpr>(E))
    markNarrowing(Implicit);
}

void Arithmetic::markNarrowing(ImplicitCastExpr *E) {
  Behaviour Overflow = Types.ofConversion(E);
  if (Overflow == Behaviour::None &&
      (!ChecksConversions || E->isPartOfExplicitCast() || isConstant(E->getSubExpr())))
    return;
  markStoredValue(lastOperand(E), Overflow,
                  storeOf(E->getSubExpr()->getType(), Overflow, E->getType(), nullptr),
                  E->getExprLoc());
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
  std::optional<NarrowStore> Store =
      storeOf(cast<Expr>(*Value)->getType(), Overflow, E->getLHS()->getType(),
              E->getLHS()->getSourceBitField());
  markStoredValue(*Value, Overflow, Store, E->getRHS()->getExprLoc());
}

void Arithmetic::markStoredValue(Stmt *&Value, Behaviour Overflow,
                                 const std::optional<NarrowStore> &Store, SourceLocation Place) {
  auto *Source = cast<Expr>(Value);
  if (!Store)
    return;
  OnInteger What = OnInteger::Convert({Marks.integer(Source->getType()), Overflow,
                                       /*is_meant=*/Marks.isInSystemCode(Place), maybe(Store)});
  if (!Source->isPRValue())
    return Marks.leaveUnchecked(What, Skip::NoCarrier, Place);
  std::optional<bool> Fits = constantFits(Source, Store->ty, Context);
  MarkID Mark = Fits == true ? NoMark : Marks.describe(What, Place, Source->getType());
  if (Mark == NoMark)
    return;
  SuspectConstants += Fits ? 1 : 0;
  Value = Marks.wrap(Source, Mark, Fits ? Folding::Prevented : Folding::Allowed);
}

/// Where a result goes, if that could change it and the change is checked.
std::optional<NarrowStore> Arithmetic::storeOf(QualType Source, Behaviour Overflow, QualType Target,
                                               const FieldDecl *BitField) {
  bool IsPlain = Overflow == Behaviour::None;
  if ((IsPlain && !ChecksConversions) || !isInteger(Source) || !isInteger(Target) ||
      Target->isBooleanType())
    return std::nullopt;
  NarrowStore Store{Marks.integer(Target), Marks.typeName(Target)};
  if (!IsPlain && BitField && BitField->getBitWidthValue() < Store.ty.bits) {
    Store.ty.bits = BitField->getBitWidthValue();
    Store.type_name = Marks.intern(Marks.spelling(Target) + " : " + std::to_string(Store.ty.bits));
  }
  if (!obcheck_store_may_fail(Marks.integer(Source), Store.ty, Overflow))
    return std::nullopt;
  return Store;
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
    markOperand(E, lastOperand(E), OnInteger::Absolute(), E->getType());
}

void Arithmetic::markOperand(Expr *E, Stmt *&Operand, const AnyOperation &What, QualType Type,
                             Behaviour Overflow) {
  auto *Value = cast<Expr>(Operand);
  if (!Value->isPRValue() ||
      !(isInteger(Value->getType()) || Value->getType()->isRealFloatingType()))
    return Marks.leaveUnchecked(What, Skip::NoCarrier, E->getExprLoc(), Type);
  std::optional<Folding> Fold = foldingFor(E, Overflow);
  if (!Fold)
    return;
  NotConstant.insert(E);
  MarkID Mark = Marks.describe(What, E->getExprLoc(), Type);
  if (Mark == NoMark)
    return;
  SuspectConstants += *Fold == Folding::Prevented ? 1 : 0;
  Operand = Marks.wrap(Value, Mark, *Fold);
}

/// Nothing for a constant that is plainly fine, which is best left as Clang knows it.
std::optional<Folding> Arithmetic::foldingFor(const Expr *E, Behaviour Overflow) {
  auto IsNotConstant = [&](const Stmt *Operand) {
    return NotConstant.contains(cast<Expr>(Operand)->IgnoreParenCasts());
  };
  if (isa<CompoundAssignOperator>(E) || llvm::any_of(E->children(), IsNotConstant))
    return Folding::Allowed;
  llvm::SmallVector<PartialDiagnosticAt, 1> Objections;
  Expr::EvalResult Result;
  // For a bad conversion or shift the evaluator only makes a note, and goes on.
  const auto *Binary = dyn_cast<BinaryOperator>(E);
  bool OnlyObjects = isa<CastExpr>(E) || (Binary && Binary->isShiftOp());
  Result.Diag = OnlyObjects ? &Objections : nullptr;
  if (!E->EvaluateAsRValue(Result, Context) || !Result.Val.isInt())
    return Folding::Allowed;
  // The evaluator knows only C++'s rule, which lets a shift reach the sign bit.
  bool ShiftsIntoSign = Binary && Binary->getOpcode() == BO_Shl &&
                        !Context.getLangOpts().CPlusPlus && Result.Val.getInt().isNegative();
  bool LosesBits = Marks.mayCover(Fault::UnsignedShiftBase) && constantLosesBits(E, Context);
  bool Traps = Overflow == Behaviour::Trap && constantOverflows(E, Context);
  if (Result.HasUndefinedBehavior || !Objections.empty() || ShiftsIntoSign || LosesBits || Traps)
    return Folding::Prevented;
  return Result.HasSideEffects ? std::optional(Folding::Allowed) : std::nullopt;
}

Computation Arithmetic::computation(const Expr *E, QualType Type, Behaviour Overflow,
                                    const std::optional<NarrowStore> &Store) const {
  bool IsMeant = Meant.contains(E) || Marks.isInSystemCode(E->getExprLoc());
  return {Marks.integer(Type), Overflow, IsMeant, maybe(Store)};
}

} // namespace obcheck
