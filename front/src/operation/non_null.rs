//! The places where the source declares that a pointer is not null.

use obcheck_abi::Fault;
use serde::{Deserialize, Serialize};

use crate::{FaultSet, NameId};

#[repr(C, u8)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum NeverNull {
    /// An argument of a call. The first has the number 1.
    Argument { number: u32, callee: NameId, declared: NonNullBy },
    /// The operand of a `return`.
    Result { declared: NonNullBy },
    /// The operand of a `return` in a global `operator new` that may throw.
    Allocation,
    /// The value that initialises a `_Nonnull` object, or is assigned to one.
    Stored,
    /// A `_Nonnull` parameter as the function receives it. If it is null, the caller has broken the
    /// contract first, and a `_Nonnull` result may be null too.
    Received,
}

/// How the source declares it. Where it does both, the attribute's check comes first.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct NonNullBy {
    /// There is a `nonnull` or a `returns_nonnull`.
    pub attribute: bool,
    /// The type is `_Nonnull`.
    pub qualifier: bool,
}

impl NeverNull {
    pub fn faults(&self) -> FaultSet {
        let by = |declared: NonNullBy, of_attribute, of_qualifier| {
            FaultSet::default()
                .and_if(declared.attribute, of_attribute)
                .and_if(declared.qualifier, of_qualifier)
        };
        match *self {
            Self::Argument { declared, .. } => {
                by(declared, Fault::NonNullArgument, Fault::NullabilityArgument)
            }
            Self::Result { declared } => {
                by(declared, Fault::NonNullResult, Fault::NullabilityResult)
            }
            Self::Allocation => FaultSet::of(Fault::NullAllocation),
            Self::Stored => FaultSet::of(Fault::NullabilityAssignment),
            Self::Received => FaultSet::of(Fault::NullabilityResult),
        }
    }
}
