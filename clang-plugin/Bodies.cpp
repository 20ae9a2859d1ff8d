#include "Bodies.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/Attr.h"
#include "clang/AST/DeclFriend.h"
#include "clang/AST/DeclObjC.h"
#include "clang/AST/DeclTemplate.h"

using namespace clang;

namespace obcheck {
namespace {

/// Errs towards yes. It only saves the work of marking what headers define and nobody uses.
bool mayBeEmitted(const FunctionDecl *Function) {
  if (!Function->doesThisDeclarationHaveABody() || Function->isImmediateFunction() ||
      Function->hasAttr<NakedAttr>())
    return false;
  const auto *Method = dyn_cast<CXXMethodDecl>(Function);
  ASTContext &Context = Function->getASTContext();
  return Function->isUsed() || Function->isReferenced() || Function->isMultiVersion() ||
         (Method && (Method->isVirtual() || Method->getParent()->isLambda())) ||
         !Function->isInlined() || Context.getLangOpts().EmitAllDecls ||
         Context.DeclMustBeEmitted(Function);
}

bool ownsCode(const Decl *D) {
  if (D->isTemplated() || D->isInvalidDecl())
    return false;
  if (const auto *Function = dyn_cast<FunctionDecl>(D))
    return mayBeEmitted(Function);
  if (const auto *Variable = dyn_cast<VarDecl>(D))
    return Variable->isFileVarDecl();
  return isa<BlockDecl, ObjCMethodDecl>(D);
}

} // namespace

void Bodies::add(Decl *D) {
  if (D && Seen.insert(D).second)
    Queue.push_back(D);
}

Decl *Bodies::next() {
  while (Taken < Queue.size()) {
    Decl *D = Queue[Taken++];
    addMembers(D);
    if (ownsCode(D))
      return D;
  }
  return nullptr;
}

void Bodies::addMembers(Decl *D) {
  auto AddInstances = [this](auto *Template) {
    for (auto *Instance : Template->specializations())
      for (auto *Redeclaration : Instance->redecls())
        add(Redeclaration);
  };
  if (auto *Class = dyn_cast<ClassTemplateDecl>(D))
    AddInstances(Class);
  else if (auto *Function = dyn_cast<FunctionTemplateDecl>(D))
    AddInstances(Function);
  else if (auto *Variable = dyn_cast<VarTemplateDecl>(D))
    AddInstances(Variable);
  else if (auto *Friend = dyn_cast<FriendDecl>(D))
    add(Friend->getFriendDecl());
  else if (auto *Scope = dyn_cast<DeclContext>(D); Scope && !Scope->isDependentContext())
    for (Decl *Member : Scope->decls())
      if (!isa<ParmVarDecl, FieldDecl, TypedefNameDecl, EnumConstantDecl>(Member))
        add(Member);
}

} // namespace obcheck
