//! Any operation, sorted by the shape of its marker.

use obcheck_abi::Fault;
use serde::{Deserialize, Serialize};

use super::{AtPoint, OnFloat, OnFunction, OnInteger, OnMemory, OnPointer};
use crate::{FaultSet, Language};

/// No marker changes a value, so Clang still evaluates and emits the operation itself.
#[repr(C, u8)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Operation {
    /// The marker is `operand | (T)mark(N)`, where `mark` returns 0. A complex integer has `+`.
    IntegerOperand(OnInteger),
    /// The marker is `operand / (T)mark(N)`, where `mark` returns 1.
    FloatingOperand(OnFloat),
    /// The marker is `mark(pointer, N)` or `*mark(&lvalue, N)`, where `mark` returns the pointer.
    PointerOperand(OnPointer),
    /// The marker is a call `mark(N)` that stands alone.
    Point(AtPoint),
    /// The marker is an attribute that names N.
    Function(OnFunction),
    /// The marker has whichever of these shapes suits its operand.
    Memory(OnMemory),
    /// A cast that takes `const` away. It has no marker. Without one anywhere in a C++ file, writes
    /// are not tested for const objects.
    DropConst,
}

impl Operation {
    /// The ways in which this operation can be a violation, or can help to find one.
    pub fn faults(&self, language: Language) -> FaultSet {
        match self {
            Self::IntegerOperand(operation) => operation.faults(language),
            Self::FloatingOperand(operation) => operation.faults(),
            Self::PointerOperand(operation) => operation.faults(),
            Self::Point(operation) => operation.faults(),
            Self::Function(operation) => operation.faults(),
            Self::Memory(operation) => operation.faults(),
            Self::DropConst => FaultSet::of(Fault::ConstModified).and(Fault::ConstReplaced),
        }
    }
}
