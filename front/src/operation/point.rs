//! The operations whose marker stands alone, at a point in the control flow.

use obcheck_abi::Fault;
use serde::{Deserialize, Serialize};

use super::{BufferCall, Requirement};
use crate::{FaultSet, Integer, NameId};

#[repr(C, u8)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum AtPoint {
    /// The end of a function that has to return a value. For a scalar, a `return` of zero follows.
    FlowOff { returns_zero: bool },
    /// The end of a coroutine that has to `co_return` a value.
    FlowOffCoroutine,
    /// The end of a `noreturn` function.
    Noreturn,
    /// A `return` in a `noreturn` function follows. Its operand or a destructor may yet keep the
    /// function from returning.
    NoreturnReturn,
    /// A call of a `noreturn` function follows, whose definition may have no check. The name is empty
    /// if it is unknown.
    NoreturnCall { callee: NameId },
    /// A call of `__builtin_unreachable`.
    Unreachable,
    /// An exception leaves a deallocation function.
    DeallocationThrows,
    /// The body of the function that takes the pure slots of one vtable.
    PureVirtual,
    /// The size of a variable-length array, which has this type. The marker carries its value.
    ArraySize { ty: Integer },
    /// Control passes the declaration of a local static.
    PassStatic,
    /// A call of `exit`.
    Exit,
    /// A function of the C library has just been called.
    AfterBufferCall(BufferCall),
    /// A member of the C++ library is about to be called, and its operands have been evaluated.
    Precondition { requirement: Requirement, callee: NameId },
}

impl AtPoint {
    pub fn faults(&self) -> FaultSet {
        match self {
            Self::FlowOff { .. } => FaultSet::of(Fault::Return),
            Self::FlowOffCoroutine => FaultSet::of(Fault::CoroutineReturn),
            Self::Noreturn | Self::NoreturnReturn | Self::NoreturnCall { .. } => {
                FaultSet::of(Fault::Noreturn)
            }
            Self::Unreachable => FaultSet::of(Fault::Unreachable),
            Self::DeallocationThrows => FaultSet::of(Fault::DeallocationThrows),
            Self::PureVirtual => FaultSet::of(Fault::PureVirtualCall),
            Self::ArraySize { .. } => FaultSet::of(Fault::VlaBound),
            Self::PassStatic => FaultSet::of(Fault::StaticRecursion).and(Fault::StaticDestroyed),
            Self::Exit => FaultSet::of(Fault::ExitDuringDestruction),
            Self::AfterBufferCall(call) => call.faults(),
            Self::Precondition { requirement, .. } => FaultSet::of(requirement.fault()),
        }
    }
}
