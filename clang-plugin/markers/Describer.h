// Tells Rust about an operation: where it stands, its type, and the rules that hold there.
#pragma once

#include "Rust.h"
#include "markers/Contexts.h"
#include "source/Policies.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/Expr.h"
#include "llvm/ADT/DenseMap.h"
#include <vector>

namespace clang {
class CompilerInstance;
} // namespace clang

namespace obcheck {

class Describer {
public:
  Describer(const clang::CompilerInstance &Compiler, Frontend &Rust, Policies &Source);

  clang::ASTContext &context() const { return Context; }
  Policies &policies() const { return Source; }

  /// The function, or variable, to which the next operations belong.
  void enter(const clang::Decl *Owner);
  const clang::Decl *owner() const { return Owner; }
  /// The walk is inside S between these. Implicit code has no position, and takes that of the
  /// innermost node that has one.
  void descend(const clang::Stmt *S) { Enclosing.push_back(S); }
  void ascend() { Enclosing.pop_back(); }
  bool isInImplicitCode() const;
  bool isInSystemCode(clang::SourceLocation Place) const;

  /// False if that needs no marker anywhere in the file, which spares the search for it.
  bool mayCover(Fault Which) const { return obcheck_frontend_may_cover_fault(&Rust, Which); }
  bool mayCover(const AnyOperation &What) const { return obcheck_frontend_may_cover(&Rust, &What); }
  bool mayCoverObjects() const { return obcheck_frontend_may_cover_objects(&Rust); }
  bool hasStrictAliasing() const;

  /// Returns NoMark if the policy at Place needs no marker. Type is the one that a report names.
  MarkID describe(const AnyOperation &What, clang::SourceLocation Place, clang::QualType Type);
  /// False for a mark that is there only for a replacement behaviour.
  bool isChecked(MarkID Mark) const { return obcheck_frontend_is_checked(&Rust, Mark); }
  bool isChecked(MarkID Mark, Fault Which) const {
    return obcheck_frontend_checks_fault(&Rust, Mark, Which);
  }

  /// Says why an operation gets no marker, unless the policy there checks nothing of it.
  void leaveUnchecked(const AnyOperation &What, Skip Why, clang::SourceLocation Place,
                      clang::QualType Type = {});
  /// The same for the marks that have been described since `nextMark` returned First.
  void abandonSince(MarkID First, Skip Why);
  void abandon(MarkID Number, Skip Why);
  MarkID nextMark() const { return Places.size(); }

  NameId intern(llvm::StringRef Name) { return obcheck_frontend_intern(&Rust, Name); }
  /// The lists have a line for each class that starts where the type does.
  NameId internLayout(clang::QualType Type, llvm::StringRef Bases, llvm::StringRef Members,
                      bool MayHoldAnything);
  /// The name of a type without its typedefs.
  std::string spelling(clang::QualType Type) const;
  /// The name for a report, which has the typedefs too.
  NameId typeName(clang::QualType Type);
  /// The name for a report. It is empty if D is null.
  NameId declarationName(const clang::Decl *D);
  /// Type is an integer or an enum.
  Integer integer(clang::QualType Type) const;
  /// The AST does not record where `[`, `(` or the `->` after a conversion stands.
  clang::SourceLocation tokenAfter(const clang::Expr *E) const;

protected:
  clang::ASTContext &Context;
  Frontend &Rust;

private:
  clang::SourceLocation placeOfImplicitCode() const;
  bool isInSystemHeader(clang::SourceLocation Place) const;
  NameId fileName(const char *Presumed, bool IsSystem);

  struct FunctionNames {
    NameId Plain, Class, Member;
  };

  const clang::CompilerInstance &Compiler;
  Policies &Source;
  clang::PrintingPolicy Printing;
  Contexts Apart;
  const clang::Decl *Owner = nullptr;
  std::optional<FunctionNames> OwnerNames;
  std::vector<const clang::Stmt *> Enclosing;
  /// Where each mark stands.
  std::vector<clang::SourceLocation> Places;
  llvm::DenseMap<const char *, NameId> FileNames;
  llvm::DenseMap<const clang::Type *, NameId> TypeNames;
};

} // namespace obcheck
