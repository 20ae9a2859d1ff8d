//! What the marks of calls into the C and C++ libraries hold.

use obcheck_abi::Fault;
use serde::{Deserialize, Serialize};

use crate::library::functions::{Access, FUNCTIONS, Function};
use crate::{FaultSet, NameId};

/// A call of a function of the C library.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct BufferCall {
    /// The number of the function's row.
    pub function: u8,
    /// A bit for each argument after which `pass_object_size` passes another.
    pub passes_sizes: u8,
    /// The size of `wchar_t`.
    pub wide_bytes: u8,
    /// The standard library makes the call, so only the alignment is checked.
    pub is_in_library: bool,
    /// These are in the order of the row's buffers.
    pub buffers: [BufferArgument; 2],
}

#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct BufferArgument {
    /// The type of the pointer before it is converted for the call.
    pub type_name: NameId,
    /// What that type promises. Zero if it promises nothing, or nothing relies on it.
    pub alignment: u32,
    pub null: NullBuffer,
    /// The pointer comes from a `BufferStart`.
    pub has_start: bool,
    /// It is a string literal, which has a terminator.
    pub is_literal: bool,
}

/// What it means if a buffer that the call uses is null.
#[repr(u8)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum NullBuffer {
    /// Nothing here. It is allowed, or has a marker of its own.
    Unchecked,
    Null,
    /// It breaks the promise of `nonnull`, which from C2y on holds only if the buffer is used.
    Declared,
}

/// The start of an array within an object, or of a buffer whose size an attribute gives.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SizedStart {
    /// The marker carries the size, in units of so many bytes.
    pub unit: u64,
    /// The size comes from `pass_object_size`, and is -1 if the caller does not know it.
    pub is_passed: bool,
}

/// One comparison that a precondition of the C++ library asks for. The marker carries its two
/// sides, the *value* and the *limit*.
#[repr(u8)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Requirement {
    Index,
    IndexOrEnd,
    SignedIndex,
    /// An index into a `std::array`.
    ArrayIndex,
    /// An index into one dimension of several.
    ExtentIndex,
    Count,
    CountOrAll,
    SignedCount,
    FixedSize,
    /// The limit is the greatest signed number.
    NotNegative,
    NotEmpty,
    HasValue,
    HasError,
}

/// How the value must compare with the limit. They are unsigned unless the name says otherwise.
#[repr(u8)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Below,
    AtMost,
    /// The greatest value, which is `std::dynamic_extent`, passes too.
    AtMostOrAll,
    Equal,
    SignedBelow,
    SignedAtMost,
}

impl BufferCall {
    pub fn row(&self) -> &'static Function {
        &FUNCTIONS[usize::from(self.function)]
    }

    pub fn faults(&self) -> FaultSet {
        let may_be_misaligned =
            self.row().trusts_alignment() || self.buffers.iter().any(|it| it.alignment > 1);
        let mut faults = FaultSet::default().and_if(may_be_misaligned, Fault::Alignment);
        if self.is_in_library {
            return faults;
        }
        for (buffer, argument) in self.row().buffers().zip(self.buffers) {
            faults = argument.null.fault().into_iter().fold(faults, FaultSet::and);
            faults = faults.and(Self::size_fault(buffer.access));
            faults = faults.and_if(buffer.access == Access::Writes, Fault::ConstModified);
        }
        faults.and_if(self.row().copying.is_some(), Fault::BufferOverlap)
    }

    pub fn size_fault(access: Access) -> Fault {
        match access {
            Access::Reads => Fault::BufferRead,
            Access::Writes | Access::MayWrite => Fault::BufferWrite,
        }
    }
}

impl NullBuffer {
    pub fn fault(self) -> Option<Fault> {
        match self {
            Self::Unchecked => None,
            Self::Null => Some(Fault::Null),
            Self::Declared => Some(Fault::NonNullArgument),
        }
    }
}

impl Requirement {
    pub fn fault(self) -> Fault {
        match self {
            Self::Index | Self::IndexOrEnd | Self::SignedIndex => Fault::ContainerIndex,
            Self::ArrayIndex => Fault::ArrayBounds,
            Self::ExtentIndex => Fault::ContainerExtent,
            Self::Count | Self::CountOrAll | Self::SignedCount => Fault::ContainerCount,
            Self::FixedSize => Fault::ContainerSize,
            Self::NotNegative => Fault::ContainerNegative,
            Self::NotEmpty => Fault::ContainerEmpty,
            Self::HasValue => Fault::EmptyValue,
            Self::HasError => Fault::EmptyError,
        }
    }

    pub fn relation(self) -> Relation {
        match self {
            Self::Index | Self::ArrayIndex | Self::ExtentIndex => Relation::Below,
            Self::IndexOrEnd | Self::Count | Self::NotNegative => Relation::AtMost,
            Self::CountOrAll => Relation::AtMostOrAll,
            Self::SignedIndex => Relation::SignedBelow,
            Self::SignedCount => Relation::SignedAtMost,
            Self::FixedSize | Self::NotEmpty | Self::HasValue | Self::HasError => Relation::Equal,
        }
    }

    /// Whether its report names the member in place of any numbers.
    pub fn names_callee(self) -> bool {
        matches!(self, Self::NotEmpty | Self::HasValue | Self::HasError)
    }
}
