#include "operations/Locals.h"
#include "markers/Tree.h"
#include "clang/AST/ExprCXX.h"

using namespace clang;

namespace obcheck {
namespace {

/// The operand that S reads or writes without letting its address out.
const Expr *plainlyUsed(const Stmt *S) {
  if (const auto *Cast = dyn_cast<CastExpr>(S))
    return Cast->getCastKind() == CK_LValueToRValue ? Cast->getSubExpr() : nullptr;
  if (const auto *Unary = dyn_cast<UnaryOperator>(S))
    return Unary->isIncrementDecrementOp() ? Unary->getSubExpr() : nullptr;
  const auto *Binary = dyn_cast<BinaryOperator>(S);
  return Binary && Binary->isAssignmentOp() ? Binary->getLHS() : nullptr;
}

bool replacesObject(const Stmt *S) {
  if (const auto *New = dyn_cast<CXXNewExpr>(S))
    return New->getNumPlacementArgs() != 0;
  const auto *Call = dyn_cast<CallExpr>(S);
  const FunctionDecl *Callee = Call ? Call->getDirectCallee() : nullptr;
  StringRef Name = Callee && Callee->getIdentifier() ? Callee->getName() : "";
  return isa_and_present<CXXDestructorDecl>(Callee) || Name.starts_with("destroy") ||
         Name.starts_with("construct");
}

} // namespace

void Locals::enter(const Decl *Owner) {
  OtherMentions.clear();
  Changed.clear();
  ReplacesObjects = false;
  llvm::SmallVector<const Stmt *> Pending = {Owner->getBody()};
  if (const auto *Constructor = dyn_cast<CXXConstructorDecl>(Owner))
    for (const CXXCtorInitializer *Initialiser : Constructor->inits())
      Pending.push_back(Initialiser->getInit());
  while (!Pending.empty()) {
    const Stmt *S = Pending.pop_back_val();
    if (!S)
      continue;
    if (const auto *Name = dyn_cast<DeclRefExpr>(S); Name && namedVariable(Name))
      OtherMentions[namedVariable(Name)] += Name->refersToEnclosingVariableOrCapture() ? 2 : 1;
    if (const Expr *Used = plainlyUsed(S); Used && namedVariable(Used)) {
      --OtherMentions[namedVariable(Used)];
      if (!isa<CastExpr>(S))
        Changed.insert(namedVariable(Used));
    }
    ReplacesObjects |= replacesObject(S);
    llvm::append_range(Pending, S->children());
  }
}

bool Locals::isPrivate(const Expr *E) const {
  const VarDecl *Variable = namedVariable(E);
  return Variable && Variable->hasLocalStorage() && OtherMentions.lookup(Variable) == 0;
}

const Expr *Locals::onlyValueOf(const Expr *E) const {
  const VarDecl *Variable = namedVariable(E);
  bool IsKept = isPrivate(E) && !Changed.contains(Variable) && !isa<ParmVarDecl>(Variable) &&
                !cast<DeclRefExpr>(E->IgnoreParens())->refersToEnclosingVariableOrCapture() &&
                !Variable->hasAttr<BlocksAttr>() && !Variable->getType().isVolatileQualified();
  // In C a jump may pass over the initialiser, but the read then has no value at all.
  return IsKept ? Variable->getInit() : nullptr;
}

} // namespace obcheck
