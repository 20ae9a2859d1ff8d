//! The operations whose marker is on a pointer, or on the address of an lvalue.

use obcheck_abi::{Fault, site};
use serde::{Deserialize, Serialize};

use super::{NeverNull, SizedStart};
use crate::{FaultSet, Maybe, NameId};

/// A `class_name` is the mangled name in its `type_info`. `is_glvalue` says that the source names the
/// object without a pointer, for which P3100 has other identifiers.
#[repr(C, u8)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum OnPointer {
    /// The pointer leads, perhaps through members and offsets, to something that is used.
    Use(PointerUse),
    /// `&p->member`, where the member does not lie at the start.
    MemberAddress,
    /// A pointer that is declared never to be null.
    NonNull(NeverNull),
    /// `p++` or `p--`. The marker is on its result, and the fields are as in `PointerOffset`.
    Step {
        scale: i64,
        is_variable: bool,
    },
    /// `p - q`. The marker is on `q`.
    Difference,
    /// An assignment whose sides may overlap in part. The marker is on the source.
    Assign,
    Unsequenced(UnsequencedAccess),
    /// The declaration of a local variable without a value. The marker comes with a store of zero,
    /// which the pass removes.
    Declare,
    /// A read of a local variable that may have no value.
    ReadVariable,
    /// The address of a const object is taken, and may later be written through.
    NameConst {
        is_global: bool,
    },
    /// A compound assignment or an increment reads this `bool`.
    UpdateBool,
    /// The pointer is promised to have this alignment, which is zero if it is not a constant.
    AlignmentPromise {
        alignment: u64,
    },
    /// The result of a `new` that calls an allocation function.
    Allocation {
        alignment: u32,
        must_not_be_null: bool,
    },
    /// A member of the union has become active through the union's initialiser.
    InitialiseMember(UnionMembers),
    /// A member of the union becomes active through the store that follows.
    AssignMember(UnionMembers),
    /// A read of the union, which is defined if any of these members is active.
    ReadMember(UnionMembers),
    /// An indirect call, which expects a function whose type is spelt like this. Without a prototype
    /// the spelling is that of the promoted arguments.
    CallAs {
        signature: NameId,
        has_prototype: bool,
    },
    /// The same for a call through a pointer to a member function. The marker is on the object.
    CallMemberAs {
        signature: NameId,
    },
    /// A cast from a base that lies at `base_offset` in `class_name`. While the object is being built it
    /// may still have the dynamic type `unfinished`.
    Downcast {
        class_name: NameId,
        base_offset: u64,
        unfinished: Maybe<NameId>,
        is_glvalue: bool,
    },
    /// `delete` without a virtual destructor, for which the dynamic type must be `class_name`.
    Delete {
        class_name: NameId,
    },
    /// `delete[]`. An array cookie is the length that stands before the elements.
    DeleteArray {
        class_name: NameId,
        has_cookie: bool,
    },
    /// `delete` of any polymorphic object, which must still exist.
    DeleteAlive {
        class_name: NameId,
    },
    UseObject(ObjectUse),
    /// The coroutine with this frame is resumed.
    Resume,
    /// The pointer leads on to an argument of the C library.
    BufferStart(SizedStart),
}

/// What is done with the object or function that a pointer leads to.
#[repr(u8)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Dereference {
    Load,
    Store,
    Call,
    MemberCall,
    BindReference,
    /// Any other use, such as an atomic operation or a conversion to a virtual base.
    Access,
    /// Placement `new`.
    Construct,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct PointerUse {
    pub how: Dereference,
    /// False if it is a reference or `this`, or if a marker on an earlier pointer makes the test.
    pub may_be_null: bool,
    /// The alignment that this pointer needs. Zero if it needs none, or another marker tests it.
    pub alignment: u32,
    /// The bytes that are used in the end. Zero if that is unknown, or another marker tests it.
    pub used_size: u64,
    /// The object is changed, so it must not be const.
    pub writes: bool,
}

/// One of two accesses that are unsequenced, and of which at least one writes.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct UnsequencedAccess {
    /// The two accesses share this number with no other.
    pub pair: u32,
    pub is_second: bool,
    pub size: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct UnionMembers {
    /// A bit for each member, in the order of their declarations.
    pub members: u64,
    pub union_size: u64,
    /// Calls pass on what is known, which would cost too much for the unions of system headers.
    pub is_handed_over: bool,
}

/// What is done with a polymorphic object.
#[repr(u8)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum DynamicUse {
    DataMember,
    MemberFunction,
    Destructor,
    VirtualBase,
    /// `dynamic_cast` or `typeid`.
    DynamicType,
}

/// A use of a polymorphic object, which must be a living object of this class.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ObjectUse {
    pub how: DynamicUse,
    pub class_name: NameId,
    pub is_glvalue: bool,
    pub of_derived: Maybe<DerivedUse>,
}

/// The use stands in a constructor or destructor of a base of the class, and needs the dynamic type.
/// So it must not be of the very object that is being built or destroyed.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct DerivedUse {
    /// The number of the fault.
    pub fault: u8,
    pub base_offset: u64,
    /// The object is `this` under a cast, so its vptr is known not to be that of the class.
    pub is_this: bool,
}

impl OnPointer {
    pub fn faults(&self) -> FaultSet {
        match *self {
            Self::Use(it) => FaultSet::default()
                .and_if(it.may_be_null, it.how.fault_if_null())
                .and_if(it.alignment > 1, Fault::Alignment)
                .and_if(it.used_size != 0, Fault::ObjectSize)
                .and_if(it.writes, it.how.fault_if_const()),
            Self::MemberAddress | Self::Step { .. } => FaultSet::of(Fault::PointerOverflow),
            Self::NonNull(it) => it.faults(),
            Self::Difference => FaultSet::of(Fault::PointerDifference),
            Self::Assign => FaultSet::of(Fault::AssignmentOverlap),
            Self::Unsequenced(_) => FaultSet::of(Fault::Unsequenced),
            Self::Declare | Self::ReadVariable => FaultSet::of(Fault::Uninitialized),
            Self::UpdateBool => FaultSet::of(Fault::Bool),
            Self::AlignmentPromise { alignment } => {
                FaultSet::default().and_if(alignment != 1, Fault::Alignment)
            }
            Self::Allocation { alignment, must_not_be_null } => FaultSet::default()
                .and_if(alignment > 1, Fault::Alignment)
                .and_if(must_not_be_null, Fault::Null),
            Self::NameConst { .. } => FaultSet::of(Fault::ConstModified).and(Fault::ConstReplaced),
            Self::InitialiseMember(_) | Self::AssignMember(_) | Self::ReadMember(_) => {
                FaultSet::of(Fault::UnionMember)
            }
            Self::CallAs { .. } | Self::CallMemberAs { .. } => FaultSet::of(Fault::FunctionType),
            Self::Downcast { is_glvalue, .. } => FaultSet::of(Self::downcast_fault(is_glvalue)),
            Self::Delete { .. } => FaultSet::of(Fault::DeleteType),
            Self::DeleteArray { .. } => FaultSet::of(Fault::DeleteArrayType),
            Self::DeleteAlive { .. } => FaultSet::of(Fault::DeleteOfDestroyed),
            Self::UseObject(it) => {
                let derived = it.of_derived.get();
                let has_vptr = !derived.is_some_and(|derived| derived.is_this);
                FaultSet::from_iter(derived.and_then(|derived| Fault::from_number(derived.fault)))
                    .and_if(has_vptr, it.fault_if_other_type())
                    .and_if(has_vptr, it.fault_if_destroyed())
            }
            Self::Resume => FaultSet::of(Fault::CoroutineResumed),
            Self::BufferStart(_) => FaultSet::of(Fault::BufferWrite).and(Fault::BufferRead),
        }
    }

    pub fn downcast_fault(is_glvalue: bool) -> Fault {
        if is_glvalue { Fault::Downcast } else { Fault::PointerDowncast }
    }
}

impl Dereference {
    pub fn fault_if_null(self) -> Fault {
        if self == Self::Construct { Fault::PlacementNew } else { Fault::Null }
    }

    pub fn fault_if_const(self) -> Fault {
        if self == Self::Construct { Fault::ConstReplaced } else { Fault::ConstModified }
    }

    /// What a report calls it.
    pub fn reported_as(self) -> site::Operation {
        match self {
            Self::Load => site::Operation::Load,
            Self::Store => site::Operation::Store,
            Self::Call => site::Operation::Call,
            Self::MemberCall => site::Operation::MemberCall,
            Self::BindReference => site::Operation::BindReference,
            Self::Access => site::Operation::Access,
            Self::Construct => site::Operation::Construct,
        }
    }
}

impl ObjectUse {
    pub fn fault_if_other_type(self) -> Fault {
        use DynamicUse::*;
        match (self.how, self.is_glvalue) {
            (DataMember | MemberFunction | Destructor, _) => Fault::MemberOfOther,
            (VirtualBase, _) => Fault::VirtualBaseOfOther,
            (DynamicType, false) => Fault::PointerCastOfOther,
            (DynamicType, true) => Fault::CastOfOther,
        }
    }

    pub fn fault_if_destroyed(self) -> Fault {
        use DynamicUse::*;
        match (self.how, self.is_glvalue) {
            (DataMember | MemberFunction, false) => Fault::PointerMemberOfDestroyed,
            (DataMember, true) => Fault::AccessOfDestroyed,
            (MemberFunction, true) => Fault::MemberCallOfDestroyed,
            (Destructor, _) => Fault::DestructorOfDestroyed,
            (VirtualBase, false) => Fault::PointerVirtualBaseOfDestroyed,
            (VirtualBase, true) => Fault::VirtualBaseOfDestroyed,
            (DynamicType, false) => Fault::PointerCastOfDestroyed,
            (DynamicType, true) => Fault::CastOfDestroyed,
        }
    }
}
