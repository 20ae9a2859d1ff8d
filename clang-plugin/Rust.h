// Makes Front.h, which is generated from the crate in front/, convenient to use from C++.
#pragma once

#include "Front.h"
#include "llvm/ADT/STLExtras.h"
#include <optional>

namespace obcheck {

/// The number of an operation's mark, or NoMark.
using MarkID = uint32_t;
/// The number of all that the source says about the checks at some place.
using RulesID = uint32_t;

/// Lets a function take an operation of any shape.
struct AnyOperation : Operation {
  AnyOperation(const Operation &What) : Operation(What) {}
  AnyOperation(const OnInteger &What) : Operation(IntegerOperand(What)) {}
  AnyOperation(const OnFloat &What) : Operation(FloatingOperand(What)) {}
  AnyOperation(const OnPointer &What) : Operation(PointerOperand(What)) {}
  AnyOperation(const AtPoint &What) : Operation(Point(What)) {}
  AnyOperation(const OnMemory &What) : Operation(Memory(What)) {}
  AnyOperation(const OnFunction &What) : Operation(Function(What)) {}
};

template <class T> Maybe<T> maybe(const std::optional<T> &Value) {
  return Value ? Maybe<T>::Some(*Value) : Maybe<T>::None();
}

inline bool isEmpty(const FaultSet &Faults) {
  return llvm::all_of(Faults.words, [](uint64_t Word) { return Word == 0; });
}

/// The union of the two sets.
inline FaultSet operator|(FaultSet Left, const FaultSet &Right) {
  for (size_t Index = 0; Index < std::size(Left.words); ++Index)
    Left.words[Index] |= Right.words[Index];
  return Left;
}

/// The faults of Left that are not in Right.
inline FaultSet operator-(FaultSet Left, const FaultSet &Right) {
  for (size_t Index = 0; Index < std::size(Left.words); ++Index)
    Left.words[Index] &= ~Right.words[Index];
  return Left;
}

/// The faults that are in both sets.
inline FaultSet operator&(const FaultSet &Left, const FaultSet &Right) {
  return Left - (Left - Right);
}

} // namespace obcheck
