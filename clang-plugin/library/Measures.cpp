#include "library/Measures.h"
#include "markers/Tree.h"
#include "clang/AST/ExprCXX.h"
#include "llvm/ADT/StringExtras.h"

using namespace clang;

namespace obcheck {

DeclarationName memberName(StringRef Name, ASTContext &Context) {
  if (StringRef Spelling = Name; Spelling.consume_front("operator"))
    for (unsigned Kind = OO_None + 1; Kind < NUM_OVERLOADED_OPERATORS; ++Kind)
      if (auto Operator = static_cast<OverloadedOperatorKind>(Kind);
          Spelling == getOperatorSpelling(Operator))
        return Context.DeclarationNames.getCXXOperatorName(Operator);
  return &Context.Idents.get(Name);
}

Expr *Measures::of(Expr *Object, StringRef Path, SourceLocation Place, Expr *Argument) {
  for (StringRef Alternative : llvm::split(Path, '|')) {
    Expr *Value = follow(Object, Alternative, Place, Argument);
    if (Value && runsOnlyLibrary(Value) && (!IsOnTrial || Actions.instantiatePending()))
      return Value;
    Actions.dropPending();
  }
  return nullptr;
}

Expr *Measures::follow(Expr *Object, StringRef Path, SourceLocation Place, Expr *Argument) {
  auto [Step, Rest] = Path.split('.');
  CXXRecordDecl *Class = Object->getType()->getAsCXXRecordDecl();
  if (!Class || !Class->hasDefinition() || !isOfCxxLibrary(Class))
    return nullptr;
  if (Step.consume_back("()"))
    return Actions.call(Object, memberName(Step, Context), {&Argument, Argument ? 1U : 0U}, Place);
  // Such a member is private, so Sema would refuse it.
  auto *Field = Class->lookup(memberName(Step, Context)).find_first<FieldDecl>();
  if (!Field || Field->isBitField() || Field->getType()->isReferenceType())
    return nullptr;
  Expr *Member = MemberExpr::CreateImplicit(Context, Object, /*IsArrow=*/false, Field,
                                            Field->getType(), Object->getValueKind(), OK_Ordinary);
  if (!Rest.empty())
    return follow(Member, Rest, Place, Argument);
  if (!Field->getType()->isScalarType())
    return nullptr;
  return Member->isPRValue()
             ? Member
             : ImplicitCastExpr::Create(Context, Field->getType().getUnqualifiedType(),
                                        CK_LValueToRValue, Member, nullptr, VK_PRValue, {});
}

bool Measures::runsOnlyLibrary(const Stmt *S) {
  if (!S || isa<UnaryExprOrTypeTraitExpr, CXXNoexceptExpr, ConstantExpr>(S))
    return true;
  bool IsSafe = true;
  if (const auto *Call = dyn_cast<CallExpr>(S))
    IsSafe = runsOnlyLibrary(Call->getDirectCallee());
  else if (const auto *Construct = dyn_cast<CXXConstructExpr>(S))
    IsSafe = runsOnlyLibrary(Construct->getConstructor()) &&
             (Construct->getConstructor()->getParent()->hasTrivialDestructor() ||
              runsOnlyLibrary(Construct->getConstructor()->getParent()->getDestructor()));
  else if (const auto *Default = dyn_cast<CXXDefaultInitExpr>(S))
    IsSafe = runsOnlyLibrary(Default->getExpr());
  else if (const auto *Default = dyn_cast<CXXDefaultArgExpr>(S))
    IsSafe = runsOnlyLibrary(Default->getExpr());
  return IsSafe &&
         llvm::all_of(S->children(), [this](const Stmt *Child) { return runsOnlyLibrary(Child); });
}

bool Measures::runsOnlyLibrary(const FunctionDecl *Function) {
  if (!Function || Function->isTrivial() || Function->getBuiltinID())
    return Function != nullptr;
  Function = Function->getCanonicalDecl();
  if (auto Known = Verdicts.find(Function); Known != Verdicts.end())
    return Known->second;
  const auto *Method = dyn_cast<CXXMethodDecl>(Function);
  // A library's assertion may call a function of the C library that ends the program.
  if (!IsOnTrial || !(isOfCxxLibrary(Function) || Function->isNoReturn()) ||
      (Method && Method->isVirtual()) || !Actions.instantiate(const_cast<FunctionDecl *>(Function)))
    return Verdicts[Function] = false;
  // This ends a recursion.
  Verdicts[Function] = true;
  const FunctionDecl *Definition = Function->getDefinition();
  bool IsSafe =
      !Definition || (isOfCxxLibrary(Definition) && runsOnlyLibrary(Definition->getBody()));
  if (const auto *Constructor = dyn_cast_or_null<CXXConstructorDecl>(Definition))
    for (const CXXCtorInitializer *Initialiser : Constructor->inits())
      IsSafe = IsSafe && runsOnlyLibrary(Initialiser->getInit());
  return Verdicts[Function] = IsSafe;
}

} // namespace obcheck
