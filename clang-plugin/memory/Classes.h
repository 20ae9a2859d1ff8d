// What the checks on objects need to know of a class.
#pragma once

#include "markers/Markers.h"

namespace obcheck {

/// The class of a glvalue, or the one that a pointer points to, if it is complete.
const clang::CXXRecordDecl *classBehind(const clang::Expr *E);

/// Where Base lies in Derived, if it is an unambiguous base that is not virtual.
std::optional<uint64_t> offsetOfBase(const clang::CXXRecordDecl *Derived,
                                     const clang::CXXRecordDecl *Base);

/// The offset of a scalar that holds a value for as long as an object of the class lives.
std::optional<uint64_t> witnessOf(const clang::CXXRecordDecl *Class);

/// Whether the destructor may give back the very storage that its object lies in.
bool mayFreeItself(const clang::CXXRecordDecl *Class);

/// Whether destroying an object of this type runs a destructor that the program itself has written.
bool runsOwnDestructor(clang::QualType Type, const Describer &Marks);

/// The bytes of an object that no other may share.
uint64_t dataSizeOf(const clang::CXXRecordDecl *Class);

/// Names types for the heap watcher.
class Layouts {
public:
  explicit Layouts(Markers &Marks) : Marks(Marks), Context(Marks.context()) {}

  NameId of(clang::QualType Type);
  ClassKey keyOf(const clang::CXXRecordDecl *Class);
  /// Whether the program derives a class from this one, and whether it derives a larger one.
  bool isBase(const clang::CXXRecordDecl *Class) { return bases().contains(Class); }
  bool isBaseOfLarger(const clang::CXXRecordDecl *Class) { return bases().lookup(Class); }

private:
  /// The classes that start where an object does, a line for each.
  struct Parts {
    std::string Bases, Members;
    bool MayHoldAnything = false;
  };

  void addParts(clang::QualType Type, bool IsInMember, Parts &Found);
  const llvm::DenseMap<const clang::CXXRecordDecl *, bool> &bases();

  Markers &Marks;
  clang::ASTContext &Context;
  llvm::DenseMap<const clang::Type *, NameId> Known;
  std::optional<llvm::DenseMap<const clang::CXXRecordDecl *, bool>> Bases;
};

} // namespace obcheck
