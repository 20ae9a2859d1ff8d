// Keeps CodeGen waiting until the whole file is parsed, so that Sema never sees a marker.
#pragma once

#include "clang/AST/ASTConsumer.h"
#include "clang/AST/DeclGroup.h"
#include "llvm/ADT/ArrayRef.h"
#include <functional>
#include <memory>
#include <vector>

namespace obcheck::host {

class HeldCodeGen final : public clang::ASTConsumer {
public:
  /// Takes the place of the code generator among the consumers of Root. Null if there is none.
  static HeldCodeGen *install(clang::ASTConsumer &Root);

  explicit HeldCodeGen(std::unique_ptr<clang::ASTConsumer> CodeGen) : CodeGen(std::move(CodeGen)) {}

  /// Delivers the held events, and every later one at once.
  void release();
  /// Holds the events that come after this, which leaves what CodeGen has emitted as it is.
  void holdAgain() { Released = false; }
  bool isReleased() const { return Released; }
  llvm::ArrayRef<clang::Decl *> heldDeclarations() const { return Declarations; }
  /// Rewrite runs after every other consumer, such as a module's writer, has seen the whole tree.
  /// It returns the tree's depth: markers deepen CodeGen's recursion, which may need more stack.
  void beforeRelease(std::function<size_t(clang::ASTContext &)> Rewrite) {
    this->Rewrite = std::move(Rewrite);
  }

  void Initialize(clang::ASTContext &) override;
  void HandleTranslationUnit(clang::ASTContext &) override;
  bool HandleTopLevelDecl(clang::DeclGroupRef) override;
  void HandleInterestingDecl(clang::DeclGroupRef) override;
  void HandleTopLevelDeclInObjCContainer(clang::DeclGroupRef) override;
  void HandleInlineFunctionDefinition(clang::FunctionDecl *) override;
  void HandleCXXImplicitFunctionInstantiation(clang::FunctionDecl *) override;
  void HandleCXXStaticMemberVarInstantiation(clang::VarDecl *) override;
  void HandleTagDeclDefinition(clang::TagDecl *) override;
  void HandleTagDeclRequiredDefinition(const clang::TagDecl *) override;
  void HandleImplicitImportDecl(clang::ImportDecl *) override;
  void CompleteTentativeDefinition(clang::VarDecl *) override;
  void CompleteExternalDeclaration(clang::DeclaratorDecl *) override;
  void AssignInheritanceModel(clang::CXXRecordDecl *) override;
  void HandleVTable(clang::CXXRecordDecl *) override;
  void PrintStats() override { CodeGen->PrintStats(); }

private:
  template <class Result, class Argument>
  void hold(Result (clang::ASTConsumer::*Event)(Argument), Argument Subject);

  std::unique_ptr<clang::ASTConsumer> CodeGen;
  std::vector<std::function<void()>> Events;
  std::vector<clang::Decl *> Declarations;
  std::function<size_t(clang::ASTContext &)> Rewrite;
  bool Released = false;
};

} // namespace obcheck::host
