//! The operations whose marker is on a floating operand.

use obcheck_abi::Fault;
use serde::{Deserialize, Serialize};

use crate::{FaultSet, Integer, Maybe};

#[repr(C, u8)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum OnFloat {
    /// A sum or a difference, in a type of so many bits. The marker is on the last factor of the
    /// right operand, so that Clang can still contract `a + b * c`.
    Sum { bits: u32 },
    /// A product or a quotient, in a type of so many bits.
    Product { bits: u32 },
    /// An implicit conversion to a narrower floating type.
    Narrow,
    /// A cast to a narrower floating type.
    NarrowingCast,
    /// A conversion to an integer type, or to an enum that holds only some `values`.
    ToInteger { target: Integer, values: Maybe<Integer> },
    /// `+=` or `-=` on an atomic integer, whose result is converted back to `target`.
    AtomicSum { target: Integer, subtracts: bool },
}

impl OnFloat {
    pub fn faults(&self) -> FaultSet {
        let of_arithmetic = FaultSet::of(Fault::FloatOverflow).and(Fault::FloatInvalid);
        match self {
            Self::Sum { .. } => of_arithmetic,
            Self::Product { .. } => of_arithmetic.and(Fault::FloatDivideByZero),
            Self::Narrow => FaultSet::of(Fault::FloatNarrowing),
            Self::NarrowingCast => FaultSet::of(Fault::FloatNarrowingCast),
            Self::ToInteger { values, .. } => {
                FaultSet::of(Fault::FloatCast).and_if(values.get().is_some(), Fault::EnumCast)
            }
            Self::AtomicSum { .. } => FaultSet::of(Fault::FloatCast),
        }
    }
}
