// What the source says to obcheck. Each directive is kept in the AST as a `#pragma comment(user)`.
// CodeGen ignores those, and they are saved in a precompiled header or a module like any other
// declaration.
#pragma once

#include "clang/AST/ASTConsumer.h"
#include "clang/AST/DeclBase.h"
#include "llvm/ADT/DenseMap.h"
#include <optional>
#include <vector>

namespace obcheck {

struct Directive {
  enum Kind : uint8_t {
    /// The range is its scope.
    Pragma,
    /// The range goes from the policy to the location of the function.
    Attribute,
    /// These two only say that the feature appears somewhere.
    UsesBehaviours,
    UsesNoSanitize,
  };

  Kind What;
  /// Holds the range, whose end a pragma learns later.
  const clang::Attr *Record;
  llvm::StringRef Policy;

  clang::SourceLocation begin() const;
  clang::SourceLocation end() const;

  /// Adds a directive to the AST, tells the consumers, and returns its record.
  static clang::Attr *declare(clang::ASTContext &Context, clang::ASTConsumer &Consumers, Kind What,
                              clang::SourceRange Range, llvm::StringRef Policy = {});
  static std::optional<Directive> from(const clang::Decl *D);
};

/// Finds directives by place.
class Directives {
public:
  explicit Directives(const clang::SourceManager &Sources) : Sources(Sources) {}

  void add(const Directive &Found);
  bool hasPragmas() const { return !Pragmas.empty(); }
  bool hasAttributes() const { return !Attributes.empty(); }

  /// Appends the pragmas in whose scope the place lies, the outermost first.
  void pragmasAt(clang::SourceLocation Place, llvm::SmallVectorImpl<Directive> &Found);
  /// The attributes of the declaration that has this location.
  llvm::ArrayRef<Directive> attributesAt(clang::SourceLocation Declaration) const;

private:
  struct FilePragmas {
    /// In the order of the source.
    std::vector<Directive> All;
    /// For each, how many pragmas there are up to the innermost one in whose scope it begins.
    std::vector<size_t> Outer;
  };

  size_t innermost(const FilePragmas &File, size_t Count, clang::SourceLocation Place) const;

  const clang::SourceManager &Sources;
  llvm::DenseMap<clang::FileID, FilePragmas> Pragmas;
  llvm::DenseMap<clang::SourceLocation, llvm::SmallVector<Directive, 1>> Attributes;
};

} // namespace obcheck
