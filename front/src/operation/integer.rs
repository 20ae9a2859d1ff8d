//! The operations whose marker is on an integer: the right operand, unless a variant says otherwise.

use obcheck_abi::{Fault, Policy};
use serde::{Deserialize, Serialize};

use super::NeverNull;
use super::store::{NarrowStore, StoreTest};
use crate::{Behaviour, FaultSet, Integer, Language, Maybe};

#[repr(C, u8)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum OnInteger {
    Arithmetic(Operator, Computation),
    /// A sum or a difference that is never undefined, but may wrap: a step of a type narrower than
    /// `int`, or an update of an unsigned atomic object.
    DefinedSum(Operator, Computation),
    /// A division or a remainder.
    Divide(Computation),
    /// A division or a remainder of vectors.
    DivideLanes {
        is_signed: bool,
    },
    /// A division of complex integers. The marker is added to the divisor.
    DivideComplex,
    /// A shift of a vector whose lanes have so many bits.
    ShiftLanes {
        bits: u32,
        count_is_signed: bool,
    },
    ShiftLeft {
        shift: Computation,
        count_is_signed: bool,
    },
    ShiftRight {
        shift: Computation,
        count_is_signed: bool,
    },
    /// `&=`, `|=` or `^=`, which can fail only in being stored.
    Bitwise(Computation),
    /// An implicit conversion between integers, which is nothing but its store.
    Convert(Computation),
    /// A call of `abs` or one of its kin.
    Absolute,
    /// A conversion to an enum without a fixed type, which holds only some `values`.
    ToEnum {
        source_is_signed: bool,
        target: Integer,
        values: Integer,
    },
    /// A conversion to a floating type that is too narrow for some of the source's values.
    ToFloat {
        source_is_signed: bool,
    },
    /// An offset into an array whose bounds are known. The marker is on the index.
    Index(ArrayIndex),
    /// A subscript of a vector with so many lanes. The marker is on the index.
    Lane {
        is_signed: bool,
        count: u32,
    },
    /// Any other sum of a pointer and an integer. The marker is on the integer.
    Offset(PointerOffset),
    /// `(char *)0 + n`, which CodeGen makes a cast of `n`.
    OffsetFromNull(PointerOffset),
    /// A read of a `bool`. The marker is on the value that was read.
    LoadBool,
    /// A read of an enum without a fixed type. The marker is on the value that was read.
    LoadEnum {
        is_bit_field: bool,
        is_signed: bool,
        values: Integer,
    },
    /// A builtin that counts leading or trailing zeros, and is undefined for zero.
    CountZeros,
    /// An assumption. The marker is on its condition.
    Assume,
    /// `.*` or `->*` with a pointer to a data member. The marker is on that pointer as a `bool`.
    MemberPointer,
    /// `.*` or `->*` with a pointer to a member function. The marker is on that pointer as a `bool`.
    MemberFunctionPointer,
    /// A pointer of any kind that is declared never to be null. The marker is on it as a `bool`.
    NonNull(NeverNull),
}

/// `++x` and `--x` count as `x += 1` and `x -= 1`. The marker of `x++` or `x--` is on its result.
#[repr(u8)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Negate,
    PostIncrement,
    PostDecrement,
}

/// What all arithmetic on integers has in common.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Computation {
    /// The type in which the result is computed.
    pub ty: Integer,
    pub overflow: Behaviour,
    /// It is an idiom or stands in a system header, so a defined result that wraps is no mistake.
    pub is_meant: bool,
    /// The left side is a signed atomic object, which Clang widens as if it were unsigned.
    pub left_is_signed_atomic: bool,
    /// Where the result is then stored implicitly, as in `narrow += wide`.
    pub store: Maybe<NarrowStore>,
}

/// How far a value may be shifted left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShiftLimit {
    /// In C, a signed value must not be negative, and must stay below the sign bit.
    BelowSign,
    /// In C++ before C++20, a signed value must not be negative, and may reach the sign bit.
    IntoSign,
    /// An unsigned value may lose bits, but the user can ask to be told.
    KeepsBits,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ArrayIndex {
    pub is_signed: bool,
    pub is_subtracted: bool,
    /// The number of elements. If that is not a constant, the marker carries it.
    pub count: Maybe<u64>,
    /// What the marker carries is to be divided by this. It is an element's size if that is in bytes.
    pub divisor: u64,
    /// It is present if the marker carries a size from `pass_object_size`. That is -1 if it is unknown,
    /// and says nothing of what lies before the pointer, so the offset needs its own checks too.
    pub passed: Maybe<PointerOffset>,
    /// The bytes that are used, if the array itself may lie outside its object. Otherwise zero.
    pub used_size: u64,
    /// The element is used. Otherwise only its address is formed, which may be the array's end.
    pub is_accessed: bool,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct PointerOffset {
    pub is_signed: bool,
    /// The size of an element, which is negative in a subtraction. Zero if wrapping is not checked.
    pub scale: i64,
    /// The elements are variable-length arrays, and `scale` is the size of what those are made of.
    pub is_variable: bool,
    /// The resulting address is used, and not only formed.
    pub is_accessed: bool,
    /// The bytes that are used there. Zero if a marker on a pointer answers for those.
    pub used_size: u64,
}

impl OnInteger {
    pub fn faults(&self, language: Language) -> FaultSet {
        let with_store = |computation: &Computation, own: &[Option<Fault>]| {
            own.iter().copied().flatten().fold(computation.store_faults(), FaultSet::and)
        };
        match self {
            Self::Arithmetic(_, it) => with_store(it, &[it.overflow_fault(language)]),
            Self::DefinedSum(_, it) => with_store(it, &[it.unsigned_fault()]),
            Self::Divide(it) => with_store(it, &[Some(Fault::DivideByZero), it.quotient_fault()]),
            Self::DivideLanes { is_signed } => {
                FaultSet::of(Fault::DivideByZero).and_if(*is_signed, Fault::QuotientOverflow)
            }
            Self::DivideComplex => FaultSet::of(Fault::DivideByZero),
            Self::ShiftLanes { .. } => FaultSet::of(Fault::ShiftExponent),
            Self::ShiftLeft { shift, .. } => {
                let too_far = shift.shift_limit(language).map(ShiftLimit::fault);
                with_store(shift, &[Some(Fault::ShiftExponent), too_far])
            }
            Self::ShiftRight { shift, .. } => with_store(shift, &[Some(Fault::ShiftExponent)]),
            Self::Bitwise(it) | Self::Convert(it) => with_store(it, &[]),
            Self::Absolute => FaultSet::of(signed_overflow(language)),
            Self::ToEnum { .. } => FaultSet::of(Fault::EnumCast),
            Self::ToFloat { .. } => FaultSet::of(Fault::IntegerToFloat),
            Self::Index(ArrayIndex { passed: Maybe::Some(offset), .. }) => {
                Self::Offset(*offset).faults(language).and(Fault::ArrayBounds)
            }
            Self::Index(index) => {
                FaultSet::of(Fault::ArrayBounds).and_if(index.used_size != 0, Fault::ObjectSize)
            }
            Self::Lane { .. } => FaultSet::of(Fault::ArrayBounds),
            Self::OffsetFromNull(offset) => {
                FaultSet::default().and_if(offset.scale != 0, Fault::PointerOverflow)
            }
            Self::Offset(offset) => FaultSet::default()
                .and_if(offset.scale != 0, Fault::PointerOverflow)
                .and_if(offset.used_size != 0, Fault::ObjectSize),
            Self::LoadBool => FaultSet::of(Fault::Bool),
            Self::LoadEnum { .. } => FaultSet::of(Fault::Enum),
            Self::CountZeros => FaultSet::of(Fault::Builtin),
            Self::Assume => FaultSet::of(Fault::Assumption),
            Self::MemberPointer => FaultSet::of(Fault::MemberPointer),
            Self::MemberFunctionPointer => FaultSet::of(Fault::MemberFunctionPointer),
            Self::NonNull(it) => it.faults(),
        }
    }

    /// What the overflow behaviour type of the operation asks for, if it has one.
    pub fn behaviour(&self) -> Behaviour {
        self.computation().map_or(Behaviour::None, |it| it.overflow)
    }

    /// None unless the operation computes with single integers or converts between them.
    pub fn computation(&self) -> Option<Computation> {
        match *self {
            Self::Arithmetic(_, it)
            | Self::DefinedSum(_, it)
            | Self::Divide(it)
            | Self::ShiftLeft { shift: it, .. }
            | Self::ShiftRight { shift: it, .. }
            | Self::Bitwise(it)
            | Self::Convert(it) => Some(it),
            Self::DivideLanes { .. }
            | Self::DivideComplex
            | Self::ShiftLanes { .. }
            | Self::Absolute
            | Self::ToEnum { .. }
            | Self::ToFloat { .. }
            | Self::Index(_)
            | Self::Lane { .. }
            | Self::Offset(_)
            | Self::OffsetFromNull(_)
            | Self::LoadBool
            | Self::LoadEnum { .. }
            | Self::CountZeros
            | Self::Assume
            | Self::NonNull(_)
            | Self::MemberPointer
            | Self::MemberFunctionPointer => None,
        }
    }
}

/// The fault of a signed result that does not fit its type.
pub fn signed_overflow(language: Language) -> Fault {
    if language.signed_overflow_wraps { Fault::SignedWrap } else { Fault::SignedOverflow }
}

impl Computation {
    /// The fault of a result that does not fit its type.
    pub fn overflow_fault(&self, language: Language) -> Option<Fault> {
        match self.overflow {
            Behaviour::Trap => Some(Fault::OverflowBehavior),
            // The rules of a wrap type make this `ignore`, which also takes out the tests of -ftrapv.
            Behaviour::Wrap => Some(Fault::SignedOverflow),
            Behaviour::None if self.ty.is_signed => Some(signed_overflow(language)),
            Behaviour::None => self.unsigned_fault(),
        }
    }

    /// The fault of an unsigned result that wraps.
    pub fn unsigned_fault(&self) -> Option<Fault> {
        (!self.ty.is_signed && !self.is_meant).then_some(Fault::UnsignedOverflow)
    }

    /// The fault of `MIN / -1`. The processor traps on that, so `-fwrapv` does not define it.
    pub fn quotient_fault(&self) -> Option<Fault> {
        self.ty.is_signed.then_some(match self.overflow {
            Behaviour::Trap => Fault::OverflowBehavior,
            Behaviour::None | Behaviour::Wrap => Fault::QuotientOverflow,
        })
    }

    /// None if any value may be shifted left.
    pub fn shift_limit(&self, language: Language) -> Option<ShiftLimit> {
        if !self.ty.is_signed {
            return (!self.is_meant).then_some(ShiftLimit::KeepsBits);
        }
        let is_limited = !language.is_cxx20 && !language.signed_overflow_wraps;
        let limit = if language.is_cxx { ShiftLimit::IntoSign } else { ShiftLimit::BelowSign };
        is_limited.then_some(limit)
    }

    /// The faults of a result that changes when it is stored.
    pub fn store_faults(&self) -> FaultSet {
        match (self.store.get(), self.overflow) {
            (None, _) => FaultSet::default(),
            (Some(_), Behaviour::Trap) => FaultSet::of(Fault::OverflowBehavior),
            (Some(_), Behaviour::None) if self.is_meant => FaultSet::default(),
            // The rules of a wrap type make these `ignore`, which also takes out UBSan's tests.
            (Some(store), Behaviour::None | Behaviour::Wrap) => store.faults(self.ty),
        }
    }

    /// What the policy asks of the store. None if it is not checked.
    pub fn store_test(&self, policy: &Policy) -> Option<StoreTest> {
        let store = self.store.get()?;
        match self.overflow {
            Behaviour::Trap => Some(store.whole_test(Fault::OverflowBehavior)),
            Behaviour::None if !self.is_meant => store.test(self.ty, policy),
            Behaviour::None | Behaviour::Wrap => None,
        }
    }
}

impl ShiftLimit {
    pub fn fault(self) -> Fault {
        match self {
            Self::BelowSign | Self::IntoSign => Fault::ShiftBase,
            Self::KeepsBits => Fault::UnsignedShiftBase,
        }
    }
}
