// Marks each function with its type, and each indirect call with the type that it expects.
#pragma once

#include "markers/Markers.h"
#include "clang/AST/Mangle.h"
#include "llvm/ADT/StringMap.h"

namespace obcheck {

class Signatures {
public:
  explicit Signatures(Markers &Marks) : Marks(Marks), Context(Marks.context()) {}

  /// Marks the callee of S, whose operands are done.
  void mark(clang::Stmt *S);
  void markFunction(clang::FunctionDecl *Function);

private:
  void markMemberCall(clang::BinaryOperator *Callee);
  /// Whether the symbol has another name, which is declared with a type that is spelt otherwise.
  bool hasAliasOfOtherType(llvm::StringRef Symbol, llvm::StringRef Spelling, unsigned Depth = 0);
  void findAliases(const clang::DeclContext *Scope);
  std::string symbolOf(const clang::FunctionDecl *Function);

  /// Tells only what cannot be passed for each other where there is no prototype. Empty if that is
  /// not known.
  std::string looseSpelling(clang::QualType Result, llvm::ArrayRef<clang::QualType> Parameters);
  /// Empty if the type is compatible with others that would be spelt differently.
  llvm::StringRef spelling(clang::QualType Function);
  bool spell(clang::QualType Type, llvm::raw_ostream &Out);
  bool spellFunction(const clang::FunctionProtoType *Function, llvm::raw_ostream &Out);
  bool spellTag(const clang::TagDecl *Tag, llvm::raw_ostream &Out);

  Markers &Marks;
  clang::ASTContext &Context;
  bool IsInArguments = false;
  std::map<const clang::Type *, std::string> Spellings;
  /// For the name of a symbol, the declarations that are its aliases.
  llvm::StringMap<llvm::SmallVector<const clang::Decl *, 1>> Aliases;
  bool HasFoundAliases = false;
  std::unique_ptr<clang::MangleContext> Mangler{Context.createMangleContext()};
};

} // namespace obcheck
