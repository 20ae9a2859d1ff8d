//! The table of operations. There is an enum for each shape of marker, with a variant for each kind
//! of operation. Its `faults` says what each can commit.

mod any;
mod floating;
mod function;
mod integer;
mod library;
mod memory;
mod non_null;
mod point;
mod pointer;
mod store;
#[cfg(test)]
mod tests;

pub use any::Operation;
pub use floating::OnFloat;
pub use function::{FunctionSignature, OnFunction};
pub use integer::{
    ArrayIndex, Computation, OnInteger, Operator, PointerOffset, ShiftLimit, signed_overflow,
};
pub use library::{BufferArgument, BufferCall, NullBuffer, Relation, Requirement, SizedStart};
pub use memory::{ClassKey, ClassUse, Deallocation, OnMemory, ScalarRead};
pub use non_null::{NeverNull, NonNullBy};
pub use point::AtPoint;
pub use pointer::{
    Dereference, DerivedUse, DynamicUse, ObjectUse, OnPointer, PointerUse, UnionMembers,
    UnsequencedAccess,
};
pub use store::{BitField, Change, NarrowStore, StoreTest};
