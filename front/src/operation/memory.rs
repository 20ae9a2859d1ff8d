//! The operations of the group `objects`. Their markers go round all others, and the pass takes them
//! out first, so no other operation sees them.

use obcheck_abi::heap::Question;
use obcheck_abi::token::Reason;
use obcheck_abi::{Fault, site};
use serde::{Deserialize, Serialize};

use crate::{FaultSet, Maybe, NameId};

/// A `layout` is as `obcheck_abi::heap::layout` describes. A `count` is zero if it is not a constant.
/// A `witness` is the offset of a scalar that every constructor of the class sets.
#[repr(C, u8)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum OnMemory {
    /// The marker is on the value that has been read.
    Read(ScalarRead),
    /// A compound assignment or a step reads the scalar. The marker is on its address.
    Update(ScalarRead),
    /// An explicit call of a destructor. The marker is on the object.
    Destroy { size: u64, witness: Maybe<u64>, may_free_itself: bool },
    /// A local variable that may be destroyed before its scope ends. The marker is on its address.
    DeclareDestructible { witness: u64 },
    /// The member of `this` at this offset may be reached before its constructor starts, which it
    /// does at the next marker that says so. These markers stand alone.
    AwaitConstruction { offset: u64, size: u64, has_started: bool },
    /// The marker is on the result of `new`.
    New { layout: NameId, count: u64, is_array: bool },
    /// The marker is on the address of a local variable.
    DeclareObject { layout: NameId, count: u64 },
    /// Another object has been built where the marked pointer leads.
    Reuse,
    /// The marked pointer is about to be given back. `class` is there if it has to be the whole object's.
    Release { how: Deallocation, cookie: u64, class: Maybe<ClassKey> },
    /// The marker is on the base, which has to lie at this offset in the class.
    UseAs { how: ClassUse, class: ClassKey, base_offset: u64 },
    /// The marker is on the index of an offset from a pointer to the class.
    Index { class: ClassKey, is_accessed: bool },
    /// The marker stands alone, and to get there is the fault with this number. `found` is the type of
    /// the object.
    Certain { fault: u8, found: Maybe<NameId> },
}

#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ScalarRead {
    pub is_through_reference: bool,
    /// The C++ library moves values about that were never written.
    pub is_in_system_header: bool,
    /// Some bits are about to be set, and the others kept. That is no use of the value.
    pub is_merged: bool,
    /// The scalar is a member of a polymorphic object, whose vptr shows whether it is alive.
    pub has_vptr: bool,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ClassKey {
    pub name: NameId,
    pub size: u64,
}

#[repr(u8)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Deallocation {
    Free,
    Delete,
    DeleteArray,
    VirtualDelete,
    /// A call of the global `operator delete`.
    Operator,
}

#[repr(u8)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ClassUse {
    PointerDowncast,
    Downcast,
    Member,
    MemberPointer,
}

impl OnMemory {
    pub fn faults(&self) -> FaultSet {
        use Fault::*;
        let all = |faults: &[Fault]| FaultSet::from_iter(faults.iter().copied());
        match *self {
            Self::Read(read) | Self::Update(read) => {
                read.reasons().map(|reason| reason.fault(read.operation())).collect()
            }
            Self::Destroy { witness, .. } => {
                FaultSet::of(ReadOfDestroyed).and_if(witness.get().is_some(), DestroyedTwice)
            }
            Self::DeclareDestructible { .. } => FaultSet::of(DestroyedBeforeItsEnd),
            Self::AwaitConstruction { .. } => FaultSet::of(ReadOfUnbuilt),
            Self::New { .. } | Self::DeclareObject { .. } | Self::Reuse => {
                FaultSet::all_that(|fault| {
                    (PlainPointerDowncast..=MemberPointerOnOther).contains(&fault)
                })
            }
            Self::Release { how, class, .. } => all(&[FreedTwice, FreeOfNoAllocation])
                .and_if(how != Deallocation::Operator, how.fault_if_other_allocator())
                .and_if(class.get().is_some(), how.fault_if_other_type()),
            Self::UseAs { how, .. } => FaultSet::of(how.fault()),
            Self::Index { .. } => FaultSet::of(OffsetInOther),
            Self::Certain { fault, .. } => Fault::from_number(fault).into_iter().collect(),
        }
    }
}

impl ScalarRead {
    /// The kinds of storage that this read must not meet.
    pub fn reasons(self) -> impl Iterator<Item = Reason> {
        let counts = move |reason: &Reason| match reason {
            Reason::NeverWritten => self.is_merged || !self.is_in_system_header,
            _ => !self.is_merged,
        };
        Reason::ALL.iter().copied().filter(counts)
    }

    pub fn operation(self) -> site::Operation {
        match self.is_through_reference {
            true => site::Operation::BindReference,
            false => site::Operation::Load,
        }
    }
}

impl Deallocation {
    pub fn question(self) -> Question {
        match self {
            Self::Free => Question::MayFree,
            Self::Delete => Question::MayDelete,
            Self::DeleteArray => Question::MayDeleteArray,
            Self::VirtualDelete => Question::MayDeleteVirtually,
            Self::Operator => Question::MayDeallocate,
        }
    }

    pub fn fault_if_other_allocator(self) -> Fault {
        match self {
            Self::Free | Self::Operator => Fault::FreeMismatch,
            Self::Delete | Self::VirtualDelete => Fault::DeleteMismatch,
            Self::DeleteArray => Fault::DeleteArrayMismatch,
        }
    }

    pub fn fault_if_other_type(self) -> Fault {
        if self == Self::DeleteArray { Fault::PlainDeleteArrayType } else { Fault::PlainDeleteType }
    }
}

impl ClassUse {
    pub fn fault(self) -> Fault {
        match self {
            Self::PointerDowncast => Fault::PlainPointerDowncast,
            Self::Downcast => Fault::PlainDowncast,
            Self::Member => Fault::PlainMemberOfOther,
            Self::MemberPointer => Fault::MemberPointerOnOther,
        }
    }
}
