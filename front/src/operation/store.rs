//! Sorts implicit conversions between integers into UBSan's kinds.

use obcheck_abi::{Fault, Policy, Semantic};
use serde::{Deserialize, Serialize};

use crate::decisions::store_may_fail;
use crate::{FaultSet, Integer, Maybe, NameId};

/// An object or a bit-field that a result is converted to.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct NarrowStore {
    /// The declared type, which for a bit-field may be wider than the field.
    pub ty: Integer,
    pub type_name: NameId,
    pub field: Maybe<BitField>,
    /// What the source says about this place without any `type:` entry, as in `Mark::rules`.
    pub rules_of_place: u32,
    /// The same, with the `type:` entries for the declared type.
    pub rules_of_type: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct BitField {
    pub bits: u32,
    /// The name of its type, with the width.
    pub type_name: NameId,
}

/// Which changes of a value are violations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Any,
    /// Extending the result does not give the bits of the source back.
    OfBits,
    /// Just one of the source and the result is negative.
    OfSign,
}

/// The one test that a store gets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StoreTest {
    pub fault: Fault,
    pub change: Change,
    pub target: Integer,
    pub type_name: NameId,
}

impl NarrowStore {
    pub fn faults(&self, source: Integer) -> FaultSet {
        self.type_faults(source).and_if(self.field.get().is_some(), Fault::BitFieldConversion)
    }

    /// The faults of the conversion to the declared type.
    pub fn type_faults(&self, source: Integer) -> FaultSet {
        let truncates = self.ty.bits < source.bits;
        let has_sign = source.is_signed || self.ty.is_signed;
        FaultSet::default()
            .and_if(truncates && !has_sign, Fault::UnsignedTruncation)
            .and_if(truncates && has_sign, Fault::SignedTruncation)
            .and_if(has_sign && store_may_fail(source, self.ty), Fault::SignChange)
            .and_if(
                truncates && !source.is_signed && self.ty.is_signed,
                Fault::TruncationOrSignChange,
            )
    }

    /// The fault in whose section of an ignore list UBSan looks for the target's type. A change of
    /// sign has no section of its own for that.
    pub fn listed_under(&self, source: Integer) -> Fault {
        let truncates_signed = source.is_signed && self.ty.bits < source.bits;
        match truncates_signed || self.ty.is_signed {
            true => Fault::SignedTruncation,
            false => Fault::UnsignedTruncation,
        }
    }

    /// The test for any change at all, in which the width of a bit-field counts.
    pub fn whole_test(&self, fault: Fault) -> StoreTest {
        let declared = BitField { bits: self.ty.bits, type_name: self.type_name };
        let BitField { bits, type_name } = self.field.get().unwrap_or(declared);
        StoreTest { fault, change: Change::Any, target: Integer { bits, ..self.ty }, type_name }
    }

    /// The widest test that the policy asks for, so that one store gives one report.
    pub fn test(&self, source: Integer, policy: &Policy) -> Option<StoreTest> {
        use Fault::*;
        let checked = self.faults(source).checked_by(policy);
        if self.field.get().is_some() && policy.semantic(BitFieldConversion) != Semantic::Assume {
            let test = self.whole_test(BitFieldConversion);
            return checked.contains(BitFieldConversion).then_some(test);
        }
        let has = |fault| checked.contains(fault);
        let (fault, change) = if has(UnsignedTruncation) {
            (UnsignedTruncation, Change::Any)
        } else if [TruncationOrSignChange, SignedTruncation, SignChange].into_iter().all(has) {
            (TruncationOrSignChange, Change::Any)
        } else if has(SignedTruncation) {
            (SignedTruncation, if source.is_signed { Change::Any } else { Change::OfBits })
        } else if has(SignChange) {
            (SignChange, if self.ty.bits < source.bits { Change::OfSign } else { Change::Any })
        } else {
            return None;
        };
        Some(StoreTest { fault, change, target: self.ty, type_name: self.type_name })
    }
}
