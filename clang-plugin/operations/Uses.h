// Marks the pointers through which an object or function is used: for null, alignment and size.
#pragma once

#include "markers/Markers.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/DenseSet.h"

namespace obcheck {

/// What an operation does to the value of an object.
struct Effect {
  bool Reads = false;
  bool Writes = false;
  /// The object is reached by names and subscripts alone, in its own type.
  bool IsDirect = true;
};

class Uses {
public:
  explicit Uses(Markers &Marks) : Marks(Marks), Context(Marks.context()) {}

  /// Says whether the callers of the next function check its one pointer for null.
  void enter(bool IsGuarded) { IsGuardedFromNull = IsGuarded; }

  /// Marks the pointers that S itself uses, before its operands are walked.
  void mark(clang::Stmt *S);

  /// If Value is a glvalue, a reference is bound to it.
  /// A trivial copy only reads its source as bytes, so that may be packed.
  void markBinding(clang::Stmt *Value, bool IsTrivialCopy = false);

  /// Whether the address that E forms goes on to be used.
  bool leadsToUse(const clang::Expr *E) const { return OnPath.contains(E); }
  /// Whether E is an offset that a later one may take back, as `a + n` is in `*(a + n - 1)`.
  bool isOnTheWay(const clang::Expr *E) const { return OnTheWay.contains(E); }
  /// Whether E is an element of which a member is named, so that it cannot be the end of its array.
  bool hasMemberNamed(const clang::Expr *E) const { return WithMember.contains(E); }
  /// The bytes used, if E is the last offset into an array that no marked pointer leads to.
  uint64_t sizeUsedAt(const clang::Expr *E) const { return OnPath.lookup(E); }

  /// For a member on the way to a use, and for the `this` or glvalue at which the way starts.
  Effect effectOn(const clang::Expr *E) const { return Effects.lookup(E); }

  /// Returns what takes the place of S, if a reference or `this` is bound to it though it is
  /// packed.
  clang::Stmt *markPackedBinding(clang::Stmt *S);

private:
  /// A use, as it is followed back towards the pointer that it started from.
  struct Use {
    Dereference How;
    /// The bytes that are used. It is zero once a marker has taken it.
    uint64_t Size = 0;
    /// False once a marker has taken the alignment.
    bool NeedsAlignment = true;
    const clang::Expr *LastOffset = nullptr;
    /// One of the offsets passed so far may lead backwards in the same array.
    bool LeadsBack = false;
    Effect Does = {};
    /// The way leads through a `mutable` member, which may be written even in a const object.
    bool IsMutable = false;
  };

  void markCast(clang::CastExpr *E);
  void markCall(clang::CallExpr *E);
  void markMemberCall(clang::CXXMemberCallExpr *E);
  void markUnlessNull(clang::Stmt *&Pointer, clang::SourceLocation Place);
  void markAssembly(clang::GCCAsmStmt *S);
  void notePackedBinding(const clang::Expr *Object, Dereference How);
  void markMember(clang::MemberExpr *E);
  void use(clang::Expr *Object, Dereference How, Effect Does = {});
  void markObject(clang::Expr *Object, Use Path);
  void markPointer(clang::Stmt *&Pointer, Use Path, clang::SourceLocation Place);
  void markReinterpreted(clang::CastExpr *E, Use &Path);
  PointerUse takeFrom(Use &Path, clang::QualType Pointee, bool MayBeNull) const;
  bool isInOperatorDelete() const;
  void pass(clang::Expr *Offset, Use &Path);

  Markers &Marks;
  clang::ASTContext &Context;
  bool IsGuardedFromNull = false;
  llvm::DenseMap<const clang::Expr *, uint64_t> OnPath;
  llvm::DenseSet<const clang::Expr *> OnTheWay;
  llvm::DenseSet<const clang::Expr *> WithMember;
  llvm::DenseMap<const clang::Stmt *, Dereference> PackedBindings;
  llvm::DenseMap<const clang::Expr *, Effect> Effects;
};

bool crossesVirtualBase(const clang::CastExpr *E);

bool isOutputInRegister(const clang::GCCAsmStmt *S, unsigned Index,
                        const clang::ASTContext &Context);

/// Whether this address or lvalue starts from a literal null, as the traditional `offsetof` does.
bool startsAtLiteralNull(const clang::Expr *E, clang::ASTContext &Context);

} // namespace obcheck
