// Builds markers. A marker wraps one operand and leaves its value alone, so Clang still evaluates
// and emits the operation itself, and a marker that the pass cannot place does no harm:
//
//   integer   operand | (T)mark(N)       mark returns 0
//   floating  operand / (T)mark(N)       mark returns 1
//   pointer   mark(operand, N)           mark returns its operand
//   lvalue    *mark(&operand, N)
//   event     mark(N)                    marks a place, such as the end of a function
//   function  an attribute that names N
//
// Only plain integers and pointers cross a call, so no calling convention can disguise an operand.
#pragma once

#include "markers/Describer.h"
#include "markers/MarkerCalls.h"

namespace obcheck {

class Markers : public Describer {
public:
  Markers(clang::ASTContext &Context, Frontend &Rust, Policies &Source)
      : Describer(Context, Rust, Source), Functions(Context, Rust) {}

  /// Each describes the operation, and if a check applies marks the value or the lvalue. Type is
  /// the one to name in a report, if not the operand's.
  void markOperand(clang::Stmt *&Operand, Facts Operation, clang::SourceLocation Place,
                   clang::QualType Type = {});
  void markAddress(clang::Stmt *&Object, Facts Operation, clang::SourceLocation Place,
                   clang::QualType Type);
  /// The one or the other, as the operand is a pointer or a glvalue.
  void markObject(clang::Stmt *&Operand, Facts Operation, clang::SourceLocation Place,
                  clang::QualType Type);
  /// Marks the current function as a whole.
  void markFunction(Facts Operation, clang::SourceLocation Place, clang::QualType Type = {});
  /// Null if no check applies.
  clang::Expr *event(Facts Operation, clang::SourceLocation Place, clang::QualType Type = {},
                     clang::Expr *Size = nullptr);

  /// A number marker can carry a size to the pass as well.
  clang::Expr *wrap(clang::Expr *Operand, uint32_t Mark, Folding Fold, clang::Expr *Size = nullptr);
  /// What takes the place of an increment or a decrement by a one of type Step.
  clang::Expr *wrapStep(clang::UnaryOperator *E, clang::QualType Step, uint32_t Mark);
  clang::Expr *throughPointer(clang::Expr *Object, uint32_t Mark, Folding Fold);
  /// Object has the alignment and the aliasing of its type, as what a reference names does.
  clang::Expr *throughPlainPointer(clang::Expr *Object, uint32_t Mark);
  clang::Expr *markedAddress(clang::VarDecl *Variable, uint32_t Mark);
  static bool hasAddress(const clang::Expr *Object);
  /// `(Event, Value)`, or just Value without an event.
  clang::Expr *after(clang::Expr *Event, clang::Expr *Value);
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
  void definePureCall(llvm::StringRef Table, clang::Stmt *Body);
  /// Value, which may be of any type, in a form that the constant evaluator gives up on.
  clang::Expr *preventFolding(clang::Expr *Value);
  static bool isPointerMarker(const clang::Stmt *S) { return MarkerCalls::isPointer(S); }

  /// What CodeGen has to emit besides. The last carries the facts, also through a bitcode file.
  std::vector<clang::Decl *> finish();

private:
  clang::Expr *unary(clang::UnaryOperatorKind Op, clang::Expr *Operand, clang::QualType Type);
  clang::QualType loosened(clang::QualType Type, bool MayAlias, bool MayBeMisaligned);

  MarkerCalls Functions;
  std::vector<clang::Decl *> Additions;
};

} // namespace obcheck
