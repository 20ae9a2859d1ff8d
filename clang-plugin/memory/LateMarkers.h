// Holds markers back until the rest of a function has been marked. They then go round all the
// others, and no other family has had to see through them.
#pragma once

#include "markers/Markers.h"

namespace obcheck {

class LateMarkers {
public:
  explicit LateMarkers(Markers &Marks) : Marks(Marks) {}

  /// Marks an integer, a pointer, or the address of a glvalue.
  void onOperand(clang::Stmt *&Operand, const OnMemory &What, clang::SourceLocation Place,
                 clang::QualType Type);
  /// Marks the value that the cast reads.
  void onRead(clang::CastExpr *Read, const OnMemory &What, clang::SourceLocation Place);
  /// Has a marker that stands alone evaluated just before the operand. False if none is needed.
  bool before(clang::Stmt *&Operand, const OnMemory &What, clang::SourceLocation Place,
              clang::QualType Type);
  /// Says that to evaluate the operand is this fault. Found is the type of the object, if it has
  /// one.
  bool isFault(clang::Stmt *&Operand, Fault Which, clang::SourceLocation Place,
               clang::QualType Type, clang::QualType Found = {});
  /// CodeGen would take the variable's value from the constant evaluator, and pass over its
  /// markers.
  void preventFolding(clang::VarDecl *Variable) { Unfolded.push_back(Variable); }
  void finish();

private:
  struct Waiting {
    clang::Stmt **Operand;
    MarkID Mark;
    bool StandsAlone;
  };

  Markers &Marks;
  std::vector<Waiting> Operands;
  std::vector<std::pair<clang::CastExpr *, MarkID>> Reads;
  std::vector<clang::VarDecl *> Unfolded;
};

} // namespace obcheck
