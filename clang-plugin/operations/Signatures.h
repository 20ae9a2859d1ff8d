// Marks each function with its type, and each indirect call with the type that it expects.
#pragma once

#include "markers/Markers.h"
#include "clang/AST/Mangle.h"

namespace obcheck {

class Signatures {
public:
  explicit Signatures(Markers &Marks) : Marks(Marks), Context(Marks.context()) {}

  /// Marks the callee of S, whose operands are done.
  void mark(clang::Stmt *S);
  void markFunction(clang::FunctionDecl *Function);

private:
  /// Empty if the type is compatible with others that would be spelt differently.
  llvm::StringRef spelling(clang::QualType Function);
  bool spell(clang::QualType Type, llvm::raw_ostream &Out);
  bool spellFunction(const clang::FunctionProtoType *Function, llvm::raw_ostream &Out);
  bool spellTag(const clang::TagDecl *Tag, llvm::raw_ostream &Out);

  Markers &Marks;
  clang::ASTContext &Context;
  bool IsInArguments = false;
  std::map<const clang::Type *, std::string> Spellings;
  std::unique_ptr<clang::MangleContext> Mangler{Context.createMangleContext()};
};

} // namespace obcheck
