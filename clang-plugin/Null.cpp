// Forming an lvalue through null is no violation here; using it is. So each use is followed back
// through members, subscripts and offsets to the pointer that it started from.

#include "Null.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"
#include "clang/Basic/Builtins.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Lex/Lexer.h"

using namespace clang;

namespace obcheck {
namespace {

Stmt *&operand(Stmt *S, unsigned Index) { return *std::next(S->child_begin(), Index); }

/// The operand of `p + i`, `i + p`, `p[i]` or `i[p]` that is the pointer.
Stmt *&pointerOperand(Expr *E) {
  return operand(E, cast<Expr>(operand(E, 0))->getType()->isPointerType() ? 0 : 1);
}

bool crossesVirtualBase(const CastExpr *E) {
  return llvm::any_of(E->path(), [](const CXXBaseSpecifier *Base) { return Base->isVirtual(); });
}

/// Whether the result of E is its operand, at most moved within the same object.
bool staysInObject(const CastExpr *E) {
  switch (E->getCastKind()) {
  case CK_NoOp:
  case CK_LValueBitCast:
  case CK_UncheckedDerivedToBase:
    return true;
  case CK_BitCast:
    return E->getSubExpr()->getType()->isPointerType();
  case CK_DerivedToBase:
  case CK_BaseToDerived:
    // A null pointer stays null, so its result can be tested just as well.
    return E->isGLValue();
  default:
    return false;
  }
}

bool isOffset(const BinaryOperator *E, ASTContext &Context) {
  // GNU C defines `(char *)0 + n` as a cast of n.
  return E->isAdditiveOp() && !BinaryOperator::isNullPointerArithmeticExtension(
                                  Context, E->getOpcode(), E->getLHS(), E->getRHS());
}

} // namespace

void Null::mark(Stmt *S) {
  if (auto *Cast = dyn_cast<CastExpr>(S)) {
    markCast(Cast);
  } else if (auto *Call = dyn_cast<CallExpr>(S)) {
    markCall(Call);
  } else if (auto *Binary = dyn_cast<BinaryOperator>(S)) {
    if (Binary->isAssignmentOp())
      markObject(Binary->getLHS(), Operator::Store);
  } else if (auto *Unary = dyn_cast<UnaryOperator>(S)) {
    if (Unary->isIncrementDecrementOp())
      markObject(Unary->getSubExpr(), Operator::Store);
  } else if (auto *Member = dyn_cast<MemberExpr>(S)) {
    // Naming a reference member reads it.
    const auto *Field = dyn_cast<FieldDecl>(Member->getMemberDecl());
    if (Field && Field->getType()->isReferenceType()) {
      if (Member->isArrow())
        markPointer(operand(S, 0), Operator::Load, Member->getOperatorLoc());
      else
        markObject(Member->getBase(), Operator::Load);
    }
  } else if (auto *Atomic = dyn_cast<AtomicExpr>(S)) {
    markPointer(operand(S, 0), Operator::Access, Atomic->getBuiltinLoc());
  } else if (isa<CXXConstructExpr, InitListExpr, CXXParenListInitExpr, LambdaExpr, CXXNewExpr,
                 ReturnStmt>(S)) {
    for (Stmt *Child : S->children())
      markBinding(Child);
  }
}

void Null::markBinding(Stmt *Value) {
  if (auto *E = dyn_cast_or_null<Expr>(Value); E && E->isGLValue())
    markObject(E, Operator::BindReference);
}

void Null::markCast(CastExpr *E) {
  Expr *Operand = E->getSubExpr();
  CastKind Kind = E->getCastKind();
  bool ReadsVirtualTable =
      Kind == CK_Dynamic || (Kind != CK_BaseToDerived && crossesVirtualBase(E));
  if (Kind == CK_LValueToRValue || Kind == CK_LValueToRValueBitCast)
    markObject(Operand, Operator::Load);
  else if (ReadsVirtualTable && Operand->isGLValue())
    markObject(Operand, Operator::Access);
  else if (ReadsVirtualTable && Kind == CK_UncheckedDerivedToBase)
    markPointer(operand(E, 0), Operator::Access, tokenAfter(Operand));
}

void Null::markCall(CallExpr *E) {
  const FunctionDecl *Callee = E->getDirectCallee();
  const auto *Method = dyn_cast_or_null<CXXMethodDecl>(Callee);
  if (auto *MemberCall = dyn_cast<CXXMemberCallExpr>(E))
    markMemberCall(MemberCall);
  else if (!Callee)
    markPointer(operand(E, 0), Operator::Call, tokenAfter(E->getCallee()));

  ArrayRef<Expr *> Arguments(E->getArgs(), E->getNumArgs());
  if (Method && isa<CXXOperatorCallExpr>(E)) {
    if (!Method->isStatic())
      markObject(Arguments.front(), Operator::MemberCall);
    Arguments = Arguments.drop_front();
  }
  unsigned BuiltinID = E->getBuiltinCallee();
  if (BuiltinID && Callee->getName().starts_with("__sync_") && !Arguments.empty())
    markPointer(*std::next(E->child_begin()), Operator::Access, E->getBeginLoc());
  // `__builtin_addressof(*p)` is `&*p`.
  if (BuiltinID != Builtin::BI__builtin_addressof)
    for (Expr *Argument : Arguments)
      markBinding(Argument);
}

void Null::markMemberCall(CXXMemberCallExpr *E) {
  Expr *Callee = E->getCallee()->IgnoreParens();
  const auto *Member = dyn_cast<MemberExpr>(Callee);
  const auto *Indirect = dyn_cast<BinaryOperator>(Callee);
  if (Member && Member->isArrow())
    markPointer(operand(Callee, 0), Operator::MemberCall,
                Member->getOperatorLoc().isValid() ? Member->getOperatorLoc() : E->getExprLoc());
  else if (Indirect && Indirect->getOpcode() == BO_PtrMemI)
    markPointer(operand(Callee, 0), Operator::MemberCall, Indirect->getOperatorLoc());
  else if (Member || Indirect)
    markObject(cast<Expr>(operand(Callee, 0)), Operator::MemberCall);
}

void Null::markObject(Expr *Object, Operator Use) {
  while (Object && Object->isGLValue()) {
    Expr *E = std::exchange(Object, nullptr)->IgnoreParens();
    if (auto *Member = dyn_cast<MemberExpr>(E)) {
      if (!isa<FieldDecl>(Member->getMemberDecl()))
        return;
      if (Member->isArrow())
        return markPointer(operand(E, 0), Use, Member->getOperatorLoc());
      Object = Member->getBase();
    } else if (auto *Subscript = dyn_cast<ArraySubscriptExpr>(E)) {
      if (Subscript->getBase()->getType()->isPointerType())
        return markPointer(pointerOperand(E), Use, tokenAfter(Subscript->getLHS()));
      Object = Subscript->getBase();
    } else if (auto *Unary = dyn_cast<UnaryOperator>(E)) {
      if (Unary->getOpcode() == UO_Deref)
        return markPointer(operand(E, 0), Use, Unary->getOperatorLoc());
      Object = Unary->getSubExpr();
    } else if (auto *Binary = dyn_cast<BinaryOperator>(E)) {
      if (Binary->getOpcode() == BO_PtrMemI)
        return markPointer(operand(E, 0), Use, Binary->getOperatorLoc());
      Object = Binary->isCommaOp() ? Binary->getRHS() : Binary->getLHS();
    } else if (auto *Choice = dyn_cast<AbstractConditionalOperator>(E)) {
      markObject(Choice->getTrueExpr(), Use);
      Object = Choice->getFalseExpr();
    } else if (auto *Cast = dyn_cast<CastExpr>(E)) {
      Object = staysInObject(Cast) ? Cast->getSubExpr() : nullptr;
    } else if (auto *Argument = dyn_cast<CXXDefaultArgExpr>(E)) {
      Object = Argument->getExpr();
    } else if (auto *Initialiser = dyn_cast<CXXDefaultInitExpr>(E)) {
      Object = Initialiser->getExpr();
    } else if (isa<ExprWithCleanups, ExtVectorElementExpr, MatrixSubscriptExpr>(E)) {
      Object = cast<Expr>(operand(E, 0));
    }
  }
}

void Null::markPointer(Stmt *&Pointer, Operator Use, SourceLocation Place) {
  Stmt **Root = &Pointer;
  for (;;) {
    Expr *E = cast<Expr>(*Root)->IgnoreParens();
    if (!E->getType()->isPointerType() || isa<CXXThisExpr>(E) || Markers::isPointerMarker(E))
      return;
    auto *Cast = dyn_cast<CastExpr>(E);
    auto *Unary = dyn_cast<UnaryOperator>(E);
    auto *Binary = dyn_cast<BinaryOperator>(E);
    if (Unary && Unary->getOpcode() == UO_AddrOf)
      return markObject(Unary->getSubExpr(), Use);
    if (Cast && llvm::is_contained({CK_ArrayToPointerDecay, CK_FunctionToPointerDecay},
                                   Cast->getCastKind())) {
      // In C a function designator is no lvalue.
      auto *Designator = dyn_cast<UnaryOperator>(Cast->getSubExpr()->IgnoreParens());
      if (!Designator || Designator->getOpcode() != UO_Deref)
        return markObject(Cast->getSubExpr(), Use);
      Place = Designator->getOperatorLoc();
      Root = &operand(Designator, 0);
    } else if (Cast && staysInObject(Cast)) {
      Root = &operand(E, 0);
    } else if (Binary && isOffset(Binary, Marks.context())) {
      Root = &pointerOperand(E);
    } else {
      break;
    }
  }
  auto *Value = cast<Expr>(*Root);
  // Address zero is an ordinary one in a segment such as __seg_fs.
  if (!Value->isPRValue() || Value->getType()->getPointeeType().hasAddressSpace())
    return;
  Facts Operation;
  Operation.Op = Use;
  if (uint32_t Mark = Marks.describe(Operation, Place, Value->getType()); Mark != NoMark)
    *Root = Marks.wrap(Value, Mark, Folding::Allowed);
}

/// The AST does not record where `[`, `(` or the `->` after a conversion stands.
SourceLocation Null::tokenAfter(const Expr *E) const {
  const SourceManager &Sources = Marks.context().getSourceManager();
  SourceLocation End = E->getEndLoc();
  if (End.isInvalid())
    return End;
  std::optional<Token> Next = Lexer::findNextToken(End, Sources, Marks.context().getLangOpts());
  return Next && Next->isOneOf(tok::l_square, tok::l_paren, tok::arrow) ? Next->getLocation() : End;
}

} // namespace obcheck
