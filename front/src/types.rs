//! The small types from which operations are described.

use obcheck_abi::policy::Stage;
use obcheck_logic::range::{self, Range};
use serde::{Deserialize, Serialize};

/// An `Option` that C++ can build.
#[repr(C, u8)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Maybe<T> {
    None,
    Some(T),
}

impl<T> Maybe<T> {
    pub fn get(self) -> Option<T> {
        match self {
            Self::None => None,
            Self::Some(value) => Some(value),
        }
    }
}

/// A string, as an index into `Facts::names`.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct NameId {
    pub index: u32,
}

/// An integer type, or the smallest bit-field that holds the values of an enum.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Integer {
    pub bits: u32,
    pub is_signed: bool,
}

impl Integer {
    pub fn range(self) -> Range {
        range::of(self.bits, self.is_signed)
    }
}

/// What an overflow behaviour type asks for. Where two meet, the later one here wins.
#[repr(u8)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Behaviour {
    None,
    Wrap,
    Trap,
}

/// The options of the compiler that change what is undefined, or what can be checked.
#[repr(C)]
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Language {
    pub is_cxx: bool,
    pub is_cxx20: bool,
    pub signed_overflow_wraps: bool,
    pub is_finite_math: bool,
    pub is_freestanding: bool,
}

impl Language {
    pub fn stage(self) -> Stage {
        if self.is_finite_math { Stage::CompileFiniteMath } else { Stage::Compile }
    }
}
