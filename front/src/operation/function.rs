//! What a whole function has to do or to carry, so that a violation can be found.

use obcheck_abi::Fault;
use serde::{Deserialize, Serialize};

use crate::{FaultSet, Maybe, NameId};

#[repr(C, u8)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum OnFunction {
    /// A function that may be called through a pointer.
    Signature(FunctionSignature),
    /// The destructor of a polymorphic class. `address_point` is the slot of the class's vtable at
    /// which an object's vptr points.
    Destructor {
        class_name: NameId,
        address_point: u32,
        has_virtual_bases: bool,
    },
    Coroutine,
    /// A function whose loops, or those of its callees, may never end.
    Loops,
    /// A function that marks the storage which it makes and gives back. A library is trusted with its
    /// own local variables.
    Storage {
        fills_locals: bool,
    },
    /// A destructor in which the member at this offset is destroyed before a part that may read it.
    DestroysPart {
        offset: u64,
        size: u64,
    },
}

#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct FunctionSignature {
    /// The spelling of the function's type.
    pub spelling: NameId,
    /// The looser spelling with which a call without a prototype must agree.
    pub without_prototype: Maybe<NameId>,
    /// The type as a report names it.
    pub type_name: NameId,
    /// The function has an implicit object parameter.
    pub is_member: bool,
}

/// The uses of an object that can be found only if its destructor has left a trace.
const OF_DESTROYED: [Fault; 9] = [
    Fault::PointerMemberOfDestroyed,
    Fault::AccessOfDestroyed,
    Fault::MemberCallOfDestroyed,
    Fault::PointerVirtualBaseOfDestroyed,
    Fault::VirtualBaseOfDestroyed,
    Fault::PointerCastOfDestroyed,
    Fault::CastOfDestroyed,
    Fault::DeleteOfDestroyed,
    Fault::DestructorOfDestroyed,
];

impl OnFunction {
    pub fn faults(&self) -> FaultSet {
        match self {
            Self::Signature(_) => FaultSet::of(Fault::FunctionType),
            Self::Destructor { .. } => OF_DESTROYED.into_iter().collect(),
            Self::Coroutine => FaultSet::of(Fault::CoroutineResumed).and(Fault::CoroutineDestroyed),
            Self::Loops => FaultSet::of(Fault::EndlessLoop),
            Self::Storage { .. } => FaultSet::from_iter([
                Fault::Indeterminate,
                Fault::ReadOfUnbuilt,
                Fault::ReadOfReleased,
                Fault::ReferenceToReleased,
                Fault::FreedTwice,
                Fault::DeleteMismatch,
                Fault::DeleteArrayMismatch,
            ]),
            Self::DestroysPart { .. } => FaultSet::of(Fault::ReadOfDestroyedPart),
        }
    }
}
