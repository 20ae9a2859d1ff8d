// Builds markers. A marker wraps one operand and leaves its value alone, so Clang still evaluates
// and emits the operation itself. front/src/operation/any.rs shows each shape of marker.
//
// Only plain integers and pointers cross a call, so no calling convention can disguise an operand.
#pragma once

#include "markers/Describer.h"
#include "markers/MarkerCalls.h"

namespace obcheck {

class Markers : public Describer {
public:
  Markers(const clang::CompilerInstance &Compiler, Frontend &Rust, Policies &Source)
      : Describer(Compiler, Rust, Source), Functions(Context, Rust) {}

  /// Each of these describes the operation, and marks it if the policy asks for that. Type is the
  /// one to name in a report, if that is not the operand's.
  void markInteger(clang::Stmt *&Value, const OnInteger &What, clang::SourceLocation Place,
                   clang::QualType Type = {});
  void markPointer(clang::Stmt *&Pointer, const OnPointer &What, clang::SourceLocation Place,
                   clang::QualType Type = {});
  /// Marks the address of a glvalue.
  void markAddress(clang::Stmt *&Object, const OnPointer &What, clang::SourceLocation Place,
                   clang::QualType Type);
  /// Marks a pointer, or the address of a glvalue, whichever the operand is.
  void markObject(clang::Stmt *&Operand, const OnPointer &What, clang::SourceLocation Place,
                  clang::QualType Type);
  /// Marks the current function as a whole.
  void markFunction(const OnFunction &What, clang::SourceLocation Place);
  /// Returns a marker that stands alone, or null if none is needed.
  clang::Expr *pointMarker(const AtPoint &What, clang::SourceLocation Place,
                           clang::QualType Type = {}, clang::Expr *Size = nullptr);

  /// The same for an operation that has been described, and that may be folded.
  clang::Expr *standingMarker(MarkID Mark, clang::SourceLocation Place) {
    return Functions.number(0, Mark, Folding::Allowed, Place);
  }
  /// Says that the pass has to see where the scopes of local variables begin and end.
  void requireScopes() { NeedsScopes = true; }
  bool needsScopes() const { return NeedsScopes; }

  /// Returns the marker of a precondition, or null. Value and Limit are `unsigned long long`.
  clang::Expr *boundMarker(Requirement Required, NameId Callee, clang::Expr *Value,
                           clang::Expr *Limit, clang::SourceLocation Place, clang::QualType Type);
  /// Returns what takes the place of a call, if a marker has to follow it.
  clang::Expr *markAfter(clang::Expr *Call, const AtPoint &What, clang::SourceLocation Place);

  /// Puts a marker round an integer, a floating value or a pointer.
  /// It can carry a size to the pass as well.
  clang::Expr *wrap(clang::Expr *Operand, MarkID Mark, Folding Fold, clang::Expr *Size = nullptr);
  /// What takes the place of an increment or a decrement by a one of type Step.
  clang::Expr *wrapStep(clang::UnaryOperator *E, clang::QualType Step, MarkID Mark);
  /// `*mark(&Object, N)`, with the alignment and the aliasing that Object had.
  clang::Expr *throughPointer(clang::Expr *Object, MarkID Mark, Folding Fold);
  /// Object has the alignment and the aliasing of its type, as what a reference names does.
  clang::Expr *throughPlainPointer(clang::Expr *Object, MarkID Mark);
  clang::Expr *markedAddress(clang::VarDecl *Variable, MarkID Mark);
  /// Whether the object lies in something that is aligned less strictly than its own type.
  bool liesInPacked(const clang::Expr *Object) const;
  static bool hasAddress(const clang::Expr *Object);
  /// `(Marker, Value)`, or just Value if Marker is null.
  clang::Expr *after(clang::Expr *Marker, clang::Expr *Value);
  /// Has S evaluate Value just before or after it declares D.
  enum class Side : uint8_t { Before, After };
  void evaluateBeside(clang::DeclStmt *S, Side Where, clang::Decl *D, clang::Expr *Value);
  /// Gives the pass a variable with this name and value.
  void defineVariable(llvm::StringRef Name, clang::Expr *Value);
  /// The size of a variable-length array. CodeGen evaluates it once, however often it is asked.
  clang::Expr *sizeOnceEvaluated(clang::Expr *Size);
  clang::Expr *convert(clang::Expr *Value, clang::QualType Type, clang::CastKind Kind) {
    return Functions.convert(Value, Type, Kind);
  }
  clang::Expr *binary(clang::Expr *Left, clang::BinaryOperatorKind Op, clang::Expr *Right,
                      clang::QualType Type) {
    return Functions.binary(Left, Op, Right, Type);
  }
  clang::Expr *unary(clang::UnaryOperatorKind Op, clang::Expr *Operand, clang::QualType Type);
  /// A literal of the type `unsigned long long`.
  clang::Expr *wideLiteral(uint64_t Value, clang::SourceLocation Place);
  /// A name for the value of E, to be evaluated once as a step of a `PseudoObjectExpr`.
  clang::OpaqueValueExpr *once(clang::Expr *E);
  /// Gives the pass a function with this body, for the pure slots of a vtable.
  void definePureCall(llvm::StringRef Vtable, clang::Stmt *Body);
  /// Value, which may be of any type, in a form that the constant evaluator gives up on.
  clang::Expr *preventFolding(clang::Expr *Value);
  static bool isPointerMarker(const clang::Stmt *S) { return MarkerCalls::isPointer(S); }

  /// What CodeGen has to emit besides. The last carries the facts, also through a bitcode file.
  std::vector<clang::Decl *> finish();

private:
  void markValue(clang::Stmt *&Operand, bool CanCarry, const AnyOperation &What,
                 clang::SourceLocation Place, clang::QualType Type);
  clang::QualType loosened(clang::QualType Type, bool MayAlias, bool MayBeMisaligned);

  MarkerCalls Functions;
  std::vector<clang::Decl *> Additions;
  bool NeedsScopes = false;
};

} // namespace obcheck
