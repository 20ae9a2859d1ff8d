#include "operations/Idioms.h"

using namespace clang;

namespace obcheck {
namespace {

/// Whether Sum is `a + b` and Other is one of its operands, as in the test `a + b < a`.
bool repeatsAnOperand(const Expr *Sum, const Expr *Other) {
  const auto *Binary = dyn_cast<BinaryOperator>(Sum);
  return Binary && Binary->getOpcode() == BO_Add &&
         (Expr::isSameComparisonOperand(Binary->getLHS(), Other) ||
          Expr::isSameComparisonOperand(Binary->getRHS(), Other));
}

} // namespace

void Idioms::note(const Stmt *S) {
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
void Idioms::noteCountdown(const Expr *Condition) {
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

/// A table such as `char magic[] = {0x89, 'P'}` becomes data, in which UBSan checks nothing either.
void Idioms::noteTables(const DeclStmt *S) {
  llvm::SmallVector<const Expr *> Parts;
  for (const Decl *D : S->decls())
    if (const auto *Variable = dyn_cast<VarDecl>(D))
      if (const auto *List = dyn_cast_or_null<InitListExpr>(Variable->getInit());
          List && !List->getType()->isScalarType() &&
          List->isConstantInitializer(Marks.context(), /*ForRef=*/false))
        Parts.push_back(List);
  while (!Parts.empty()) {
    const Expr *Part = Parts.pop_back_val();
    if (const auto *List = dyn_cast_or_null<InitListExpr>(Part))
      llvm::append_range(Parts, List->inits());
    else if (isa_and_nonnull<ImplicitCastExpr>(Part))
      Meant.insert(Part);
  }
}

bool Idioms::isMinusOne(const Expr *E) {
  const auto *Negation = dyn_cast<UnaryOperator>(E->IgnoreParens());
  if (!Negation || Negation->getOpcode() != UO_Minus)
    return false;
  const auto *Literal = dyn_cast<IntegerLiteral>(Negation->getSubExpr()->IgnoreParens());
  return Literal && Literal->getValue().isOne();
}

} // namespace obcheck
