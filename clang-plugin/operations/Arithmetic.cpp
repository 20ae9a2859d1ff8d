#include "operations/Arithmetic.h"
#include "markers/Tree.h"
#include "operations/Constants.h"
#include "operations/Floating.h"
#include "operations/Lanes.h"
#include "operations/Values.h"
#include "clang/Basic/Builtins.h"

using namespace clang;

namespace obcheck {
namespace {

/// Whether E converts a constant to an enum that cannot hold it. Not every Clang's evaluator
/// objects.
bool leavesEnum(const Expr *E, const ASTContext &Context) {
  const auto *Cast = dyn_cast<CastExpr>(E);
  std::optional<Integer> Values = Cast ? valuesOf(E->getType(), Context) : std::nullopt;
  Expr::EvalResult Source;
  if (!Values || !Cast->getSubExpr()->EvaluateAsInt(Source, Context))
    return false;
  const llvm::APSInt &Value = Source.Val.getInt();
  return llvm::APSInt::compareValues(
             Value, llvm::APSInt::getMinValue(Values->bits, !Values->is_signed)) < 0 ||
         llvm::APSInt::compareValues(
             Value, llvm::APSInt::getMaxValue(Values->bits, !Values->is_signed)) > 0;
}

/// False for atomic, vector, complex and fixed-point types.
bool isInteger(QualType Type) { return Type->isIntegralOrEnumerationType(); }

/// The operator that E computes with, which for `a += b` is `+`.
BinaryOperatorKind operatorOf(const BinaryOperator *E) {
  return E->isCompoundAssignmentOp() ? BinaryOperator::getOpForCompoundAssignment(E->getOpcode())
                                     : E->getOpcode();
}

/// The type of E without `_Atomic`. The name of a typedef stays, for ignore lists to match.
QualType valueType(const Expr *E) { return E->getType().getAtomicUnqualifiedType(); }

/// A sum on an atomic object wraps. Only for an unsigned one can the user ask to be told.
bool reportsAtomicSums(QualType Type) {
  return Type->isUnsignedIntegerOrEnumerationType() && !Type->isBooleanType();
}

/// Atomic arithmetic loses the behaviour `trap`, with a warning.
Behaviour behaviourOn(const Expr *Object, Behaviour Overflow) {
  bool IsLost = Object->getType()->isAtomicType() && Overflow == Behaviour::Trap;
  return IsLost ? Behaviour::None : Overflow;
}

/// The type of each part of a complex number, or else the type itself.
QualType partOf(QualType Type) {
  const auto *Complex = Type->getAs<ComplexType>();
  return Complex ? Complex->getElementType() : Type;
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

Operator operatorOf(const UnaryOperator *E) {
  if (E->isPostfix())
    return E->isIncrementOp() ? Operator::PostIncrement : Operator::PostDecrement;
  return E->isIncrementOp() ? Operator::Add : Operator::Subtract;
}

} // namespace

void Arithmetic::noteIdioms(const Stmt *S) {
  Accepted.note(S);
  TheStores.note(S);
}

Expr *Arithmetic::mark(Expr *E) {
  if (E->getType()->isRealFloatingType() || isa<CompoundAssignOperator>(E))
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
    SuspectConstants += TheStores.markAssignment(E) ? 1 : 0;
  BinaryOperatorKind Kind = operatorOf(E);
  if (!computes(Kind))
    return;
  auto *Compound = dyn_cast<CompoundAssignOperator>(E);
  QualType Left = valueType(E->getLHS());
  QualType Type = Compound ? Compound->getComputationResultType() : E->getType();
  if (Left->isArithmeticType() && Compound && Type->isFloatingType())
    return markFloatingCompound(Compound);
  if (!Left->isArithmeticType() || !isInteger(Type)) {
    SuspectConstants += markLanes(Marks, E, Kind, Type) ? 1 : 0;
    return;
  }
  bool IsAtomic = E->getLHS()->getType()->isAtomicType();
  Behaviour Overflow = behaviourOn(E->getLHS(), Types.ofOperation(E));
  std::optional<NarrowStore> Store;
  if (Compound)
    Store =
        TheStores.describe(Type, Overflow, Left, E->getLHS()->getSourceBitField(), E->getExprLoc());
  Computation How = computation(E, Type, Overflow, Store);
  How.left_is_signed_atomic = IsAtomic && Left->isSignedIntegerOrEnumerationType();
  if (IsAtomic && BinaryOperator::isAdditiveOp(Kind)) {
    if (reportsAtomicSums(Left))
      markOperand(E, lastOperand(E),
                  OnInteger::DefinedSum(Kind == BO_Add ? Operator::Add : Operator::Subtract, How),
                  Type);
  } else if (!BinaryOperator::isBitwiseOp(Kind) || (Store && !IsAtomic)) {
    markOperand(E, lastOperand(E), operationOf(E, How), Type, Overflow);
  }
}

/// `integer += floating` converts back, and the AST has no node for that.
void Arithmetic::markFloatingCompound(CompoundAssignOperator *E) {
  QualType Target = partOf(valueType(E->getLHS()));
  if (!isInteger(Target) || Target->isBooleanType())
    return;
  OnFloat What = OnFloat::ToInteger(Marks.integer(Target), Maybe<Integer>::None());
  if (E->getComputationResultType()->isAnyComplexType())
    return markOperand(E, lastOperand(E), What, Target);
  if (E->getLHS()->getType()->isAtomicType() && BinaryOperator::isAdditiveOp(operatorOf(E)))
    What = OnFloat::AtomicSum(Marks.integer(Target), operatorOf(E) == BO_Sub);
  markOperand(E, lastFactor(lastOperand(E)), What, Target);
}

Expr *Arithmetic::markStep(UnaryOperator *E) {
  Expr *Variable = E->getSubExpr();
  QualType Target = valueType(Variable);
  bool IsAtomic = Variable->getType()->isAtomicType();
  if (!isInteger(Target) || Target->isBooleanType() || (IsAtomic && !reportsAtomicSums(Target)))
    return E;
  Behaviour Overflow = behaviourOn(Variable, Types.of(Variable));
  // A type narrower than int is promoted first, so it can only be truncated.
  bool IsPromoted = !Target->isBitIntType() && Overflow != Behaviour::Trap &&
                    Context.getIntWidth(Target) < Context.getIntWidth(Context.IntTy);
  QualType Type = IsPromoted ? Context.IntTy : Target;
  SourceLocation Place = E->getOperatorLoc();
  Computation How =
      computation(E, Type, Overflow,
                  TheStores.describe(Type, Overflow, Target, Variable->getSourceBitField(), Place));
  MarkID Mark = Marks.describe(IsPromoted || IsAtomic ? OnInteger::DefinedSum(operatorOf(E), How)
                                                      : OnInteger::Arithmetic(operatorOf(E), How),
                               Place, Type);
  if (Mark == NoMark)
    return E;
  if (!ArraySizes.contains(E))
    return Marks.wrapStep(E, Type, Mark);
  // Nothing can take the place of E, so it becomes `__extension__` round a marked copy of itself.
  auto *Copy =
      UnaryOperator::Create(Context, Variable, E->getOpcode(), E->getType(), E->getValueKind(),
                            E->getObjectKind(), Place, E->canOverflow(), FPOptionsOverride());
  E->setOpcode(UO_Extension);
  E->setSubExpr(Marks.wrapStep(Copy, Type, Mark));
  return E;
}

void Arithmetic::markCast(CastExpr *E) {
  QualType Source = E->getSubExpr()->getType(), Target = partOf(E->getType());
  bool FromFloating = E->getCastKind() == CK_FloatingToIntegral ||
                      E->getCastKind() == CK_FloatingComplexToIntegralComplex;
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
    SuspectConstants += TheStores.markConversion(Implicit) ? 1 : 0;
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
  if (!Value->isPRValue() || !(isInteger(Value->getType()) || Value->getType()->isFloatingType()))
    return Marks.leaveUnchecked(What, Skip::NoCarrier, E->getExprLoc(), Type);
  std::optional<Folding> Fold = foldingFor(E, Overflow);
  if (!Fold)
    return;
  MarkID Mark = Marks.describe(What, E->getExprLoc(), Type);
  // A constant that gets no marker is still a constant to the operation round it.
  if (Mark != NoMark || *Fold == Folding::Allowed)
    NotConstant.insert(E);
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
  // A negated constant such as `-1u` is an idiom.
  bool MayNotWrap = E->getType()->isSignedIntegerType()
                        ? Marks.mayCover(Fault::SignedWrap)
                        : Binary && Marks.mayCover(Fault::UnsignedOverflow);
  bool Wraps = (Overflow == Behaviour::Trap || (Overflow == Behaviour::None && MayNotWrap)) &&
               constantOverflows(E, Context);
  if (Result.HasUndefinedBehavior || !Objections.empty() || ShiftsIntoSign || LosesBits || Wraps ||
      leavesEnum(E, Context))
    return Folding::Prevented;
  return Result.HasSideEffects ? std::optional(Folding::Allowed) : std::nullopt;
}

Computation Arithmetic::computation(const Expr *E, QualType Type, Behaviour Overflow,
                                    const std::optional<NarrowStore> &Store) const {
  return {Marks.integer(Type), Overflow, Accepted.isMeant(E, E->getExprLoc()),
          /*left_is_signed_atomic=*/false, maybe(Store)};
}

} // namespace obcheck
