#include "operations/Sequencing.h"
#include "markers/Tree.h"
#include "clang/AST/ExprCXX.h"

using namespace clang;

namespace obcheck {
namespace {

// These keep the work linear in an expression of any size.
constexpr unsigned DeepestOperand = 48;
constexpr size_t MostAccesses = 32;

enum class Order : uint8_t { Unsequenced, InTurn };

/// How the operands of E stand to each other, apart from those of an assignment.
Order orderOfOperands(const Expr *E, const LangOptions &Lang) {
  if (const auto *Binary = dyn_cast<BinaryOperator>(E)) {
    bool IsOrdered = Binary->isLogicalOp() || Binary->isCommaOp() ||
                     (Lang.CPlusPlus17 && (Binary->isShiftOp() || Binary->isPtrMemOp()));
    return IsOrdered ? Order::InTurn : Order::Unsequenced;
  }
  const auto *Construct = dyn_cast<CXXConstructExpr>(E);
  bool WasUnsequenced =
      isa<CallExpr, ArraySubscriptExpr>(E) || (Construct && !Construct->isListInitialization());
  return WasUnsequenced && !Lang.CPlusPlus17 ? Order::Unsequenced : Order::InTurn;
}

/// The signed and the unsigned form of an integer type may name the same object.
bool mayAlias(QualType First, QualType Second, const ASTContext &Context) {
  auto Unsigned = [&](QualType Type) {
    bool IsSigned = Type->isBuiltinType() && Type->isSignedIntegerType();
    return IsSigned ? Context.getCorrespondingUnsignedType(Type) : Type;
  };
  return Unsigned(First)->getCanonicalTypeUnqualified() ==
         Unsigned(Second)->getCanonicalTypeUnqualified();
}

const FieldDecl *namedField(const Expr *E) {
  const auto *Member = dyn_cast<MemberExpr>(E->IgnoreParens());
  const auto *Field = Member ? dyn_cast<FieldDecl>(Member->getMemberDecl()) : nullptr;
  return Field && !Field->getType()->isReferenceType() ? Field : nullptr;
}

} // namespace

void Sequencing::analyse(Expr *Full) {
  Pairs.clear();
  IsCutShort = false;
  collect(Full, 0);
  if (IsCutShort)
    Marks.leaveUnchecked(OnPointer::Unsequenced({}), Skip::LargeExpression, Full->getExprLoc());
}

Sequencing::Accesses Sequencing::collect(Expr *E, unsigned Depth) {
  E = E->IgnoreParens();
  const auto *Call = dyn_cast<CallExpr>(E);
  if (Depth == DeepestOperand) {
    IsCutShort = true;
    return {};
  }
  if ((Call && Call->isUnevaluatedBuiltinCall(Context)) ||
      isa<StmtExpr, UnaryExprOrTypeTraitExpr, ConstantExpr, CXXNoexceptExpr, CXXTypeidExpr,
          PseudoObjectExpr, CoroutineSuspendExpr>(E))
    return {};
  if (auto *Binary = dyn_cast<BinaryOperator>(E); Binary && Binary->isAssignmentOp())
    return collectAssignment(Binary, Depth);
  Accesses All = collectOperands(E, Depth);
  if (auto *Cast = dyn_cast<CastExpr>(E); Cast && Cast->getCastKind() == CK_LValueToRValue)
    addOwn(All, {Cast->getSubExpr(), false, false}, E);
  else if (auto *Unary = dyn_cast<UnaryOperator>(E); Unary && Unary->isIncrementDecrementOp())
    addOwn(All, {Unary->getSubExpr(), true, Unary->isPostfix() || !Context.getLangOpts().CPlusPlus},
           E);
  return All;
}

Sequencing::Accesses Sequencing::collectOperands(Expr *E, unsigned Depth) {
  auto Complete = [](Accesses &List) {
    for (Access &Each : List)
      Each.IsPending = false;
  };
  Order Between = orderOfOperands(E, Context.getLangOpts());
  const auto *Choice = dyn_cast<AbstractConditionalOperator>(E);
  Accesses All;
  for (Stmt *Child : E->children()) {
    auto *Operand = dyn_cast_or_null<Expr>(Child);
    Accesses Next = Operand ? collect(Operand, Depth + 1) : Accesses();
    if (Between == Order::Unsequenced) {
      addUnsequenced(All, Next, E);
    } else {
      // Only one arm of a choice runs, and its side effects are still pending at the end.
      if (!Choice || Child != Choice->getFalseExpr())
        Complete(All);
      All.append(Next);
    }
  }
  // Arguments are complete before a call, and each element of a list is a full expression.
  if (isa<CallExpr, CXXConstructExpr, CXXNewExpr, InitListExpr, LambdaExpr, AtomicExpr>(E))
    Complete(All);
  IsCutShort |= All.size() > MostAccesses;
  All.truncate(std::min(All.size(), MostAccesses));
  return All;
}

Sequencing::Accesses Sequencing::collectAssignment(BinaryOperator *E, unsigned Depth) {
  Accesses All = collect(E->getRHS(), Depth + 1), Left = collect(E->getLHS(), Depth + 1);
  if (Context.getLangOpts().CPlusPlus17) {
    for (Access &Each : All)
      Each.IsPending = false;
    All.append(Left);
  } else {
    if (E->isCompoundAssignmentOp())
      Left.push_back({E->getLHS(), false, false});
    addUnsequenced(All, Left, E);
  }
  addOwn(All, {E->getLHS(), true, !Context.getLangOpts().CPlusPlus}, E);
  return All;
}

/// An operator's own access follows the values of its operands, but not their side effects.
void Sequencing::addOwn(Accesses &Operands, Access Own, const Expr *E) {
  for (const Access &Each : Operands)
    if (Each.IsPending)
      pair(Each.Object, Own.Object, E);
  Operands.push_back(Own);
}

void Sequencing::addUnsequenced(Accesses &Earlier, const Accesses &Later, const Expr *E) {
  for (const Access &Second : Later)
    for (const Access &First : ArrayRef(Earlier).take_front(MostAccesses))
      if (First.Writes || Second.Writes)
        pair(First.Object, Second.Object, E);
  Earlier.append(Later);
}

void Sequencing::pair(Expr *First, Expr *Second, const Expr *E) {
  if (First == Second || !mayBeSame(First, Second) ||
      !Pairs.insert(std::minmax(First, Second)).second)
    return;
  // A bit-field has no address. The two are the same member, so their objects are compared.
  bool AreBitFields =
      First->refersToBitField() && namedField(First) && namedField(First) == namedField(Second);
  auto CanCarry = [&](const Expr *Side) {
    const auto *Member = AreBitFields ? cast<MemberExpr>(Side->IgnoreParens()) : nullptr;
    return Member ? Member->isArrow() || Markers::hasAddress(Member->getBase())
                  : Markers::hasAddress(Side);
  };
  if (!CanCarry(First) || !CanCarry(Second))
    return Marks.leaveUnchecked(OnPointer::Unsequenced({}), Skip::NoAddress, E->getExprLoc());
  uint64_t Size = AreBitFields ? 1 : Context.getTypeSizeInChars(First->getType()).getQuantity();
  ++PairCount;
  for (Expr *Side : {First, Second}) {
    OnPointer What = OnPointer::Unsequenced({PairCount, /*is_second=*/Side == Second, Size});
    if (MarkID Mark = Marks.describe(What, E->getExprLoc(), First->getType()); Mark != NoMark)
      Planned[Side->IgnoreParens()].push_back(Mark);
  }
}

bool Sequencing::mayBeSame(const Expr *First, const Expr *Second) const {
  QualType Type = First->getType();
  if (!Type->isScalarType() || !mayAlias(Type, Second->getType(), Context))
    return false;
  const VarDecl *Names[] = {namedVariable(First), namedVariable(Second)};
  const FieldDecl *Fields[] = {namedField(First), namedField(Second)};
  if ((Names[0] || Fields[0]) && (Names[1] || Fields[1]))
    return Names[0] == Names[1] && Fields[0] == Fields[1];
  return !TheLocals.isPrivate(First) && !TheLocals.isPrivate(Second);
}

void Sequencing::markOperands(Stmt *S) {
  if (Planned.empty() || !isa<CastExpr, UnaryOperator, BinaryOperator>(S))
    return;
  Stmt *&Object = operand(S, 0);
  if (auto Plan = Planned.find(cast<Expr>(Object)->IgnoreParens()); Plan != Planned.end()) {
    Expr *Accessed = cast<Expr>(Object)->IgnoreParens();
    Stmt *&Carrier = Accessed->refersToBitField() ? operand(Accessed, 0) : Object;
    for (MarkID Mark : Plan->second) {
      auto *E = cast<Expr>(Carrier);
      Carrier = E->isGLValue() ? Marks.throughPointer(E, Mark, Folding::Allowed)
                               : Marks.wrap(E, Mark, Folding::Allowed);
    }
    Planned.erase(Plan);
  }
}

} // namespace obcheck
