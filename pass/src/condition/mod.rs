//! The conditions that an assertion can state. Each check is expressed as one of these, so the
//! optimiser needs to know nothing about individual checks.

pub mod arithmetic;
mod pointer;
pub mod token;

pub use obcheck_logic::range::{Arithmetic, Range, ShiftRule};
pub use pointer::{Extents, Offset, UNMAPPED_BYTES};

use obcheck_front::Integer;
use obcheck_logic::range::{self, excludes, inside};
use serde::{Deserialize, Serialize};

use crate::llvm::{Builder, FloatPredicate, IntPredicate, Kind, Type, Value};
use crate::signature::Signature;
use arithmetic::with_overflow;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Condition {
    /// `(left, right)`: the exact result fits their signed type.
    Fits(Arithmetic),
    /// `(left, right)`: the exact result fits their unsigned type.
    FitsUnsigned(Arithmetic),
    /// `(other, value)`: the value is not zero. The other operand is only for the report.
    NonZero,
    /// `(dividend, divisor)`: they are not the minimum and -1.
    QuotientFits,
    /// `(value)`: the value lies within the bounds, both of which are values of its type.
    Within { bounds: Range, is_signed: bool },
    /// `(value, count)`: shifting the value left obeys the rule. The count must be less than the
    /// width.
    ShiftFits(ShiftRule),
    /// `(floating)`: without its fraction it is a value of the integer type.
    Converts(Integer),
    /// `(pointer)`: the pointer is not null.
    NonNull,
    /// `(pointer)`: it is a multiple of this power of two.
    Aligned(u64),
    /// `(index, count)`: unsigned, the index is less than the count, or also equal to it.
    Indexes { may_be_end: bool },
    /// `(base, index)`: the sum does not wrap, and neither starts nor ends at null.
    Offsets(Offset),
    /// `(first, second)`: the objects at these two addresses do not overlap.
    Apart(Extents),
    /// `(first, second, first size, second size)`: the two ranges start at the same address, or do
    /// not overlap.
    Disjoint,
    /// `(address, size, offset, room)`: `size` bytes at `offset` fit into an object of `room`
    /// bytes. The assertion waits until the optimiser can fill in the last two operands.
    InObject,
    /// `(left, right, differ)`: the pointers are into the same object. The assertion waits until
    /// the optimiser can fill in the last operand.
    SameObject,
    /// `(address, is_const)`: the object at the address is not const. The assertion waits until the
    /// optimiser can complete the last operand, which until then says whether anything is written.
    Mutable,
    /// `(function)`: it has this signature, or none.
    HasSignature(Signature),
    /// `(value, verdict)`: the value is no token for one of these reasons, which have a bit each. Only
    /// lowering makes the exact test, and fills in its verdict. Until then that operand may hold the
    /// size of the window, as `loops/noise.rs` explains. With `is_once`, a value that has been
    /// tested need not be tested again.
    NoToken { reasons: u8, is_once: bool },
    /// `(flag, ...)`: the flag is true. This serves for any condition that the optimiser need not
    /// understand. The other operands are only for the report.
    Holds,
}

impl Condition {
    /// Whether an assertion with this first operand waits for the optimiser to find an object. That
    /// operand is set to null when the wait is over.
    pub fn waits(self, first: Value) -> bool {
        matches!(self, Self::InObject | Self::SameObject | Self::Mutable) && !first.is_zero()
    }

    /// The operation whose result must fit, and whether it is signed.
    pub fn arithmetic(self) -> Option<(Arithmetic, bool)> {
        match self {
            Self::Fits(arithmetic) => Some((arithmetic, true)),
            Self::FitsUnsigned(arithmetic) => Some((arithmetic, false)),
            _ => None,
        }
    }

    /// Whether these are as many operands as the condition takes, and of the types that it takes.
    pub fn accepts(self, operands: &[Type]) -> bool {
        let is_integer = |ty: Type, bits| ty.is_integer() && ty.bits() == bits;
        let is_pointer = |ty: Type| ty.kind() == Kind::LLVMPointerTypeKind;
        match self {
            Self::Fits(_)
            | Self::FitsUnsigned(_)
            | Self::NonZero
            | Self::QuotientFits
            | Self::ShiftFits(_)
            | Self::Indexes { .. } => matches!(*operands, [a, b] if a.is_integer() && a == b),
            Self::Within { .. } => matches!(*operands, [value, ..] if value.is_integer()),
            Self::Converts(_) => matches!(*operands, [value] if value.is_floating()),
            Self::NonNull | Self::Aligned(_) | Self::HasSignature(_) => {
                matches!(*operands, [pointer] if is_pointer(pointer))
            }
            Self::Offsets(_) => {
                matches!(*operands, [base, index] if is_pointer(base) && is_integer(index, 64))
            }
            Self::Apart(_) => matches!(*operands, [a, b] if is_pointer(a) && is_pointer(b)),
            Self::Disjoint => matches!(*operands, [a, b, m, n]
                if is_pointer(a) && is_pointer(b) && is_integer(m, 64) && m == n),
            Self::InObject => matches!(*operands, [address, size, offset, room]
                if is_pointer(address) && is_integer(size, 64) && [offset, room] == [size; 2]),
            Self::SameObject => matches!(*operands, [a, b, differ]
                if is_pointer(a) && is_pointer(b) && is_integer(differ, 1)),
            Self::Mutable => matches!(*operands, [address, is_const]
                if is_pointer(address) && is_integer(is_const, 1)),
            Self::NoToken { .. } => matches!(*operands, [value, verdict]
                if token::suits(value) && verdict.is_integer()),
            Self::Holds => matches!(*operands, [flag, ..] if is_integer(flag, 1)),
        }
    }

    /// Whether `violated` is false whenever the condition holds.
    pub fn has_exact_test(self) -> bool {
        !matches!(self, Self::NoToken { .. })
    }

    /// Builds the test that is true on a violation.
    pub fn violated(self, builder: &Builder, operands: &[Value]) -> Value {
        use IntPredicate::{EQ, UGT};
        let first = operands[0];
        let ty = first.ty();
        match self {
            Self::Fits(arithmetic) => overflows(builder, arithmetic, first, operands[1]),
            Self::FitsUnsigned(arithmetic) => {
                builder.extract(with_overflow(builder, arithmetic, false, first, operands[1]), 1)
            }
            Self::NonZero => builder.compare(EQ, operands[1], ty.zero()),
            Self::QuotientFits => builder.and(
                builder.compare(EQ, operands[1], ty.constant(-1)),
                builder.compare(EQ, first, ty.signed_min()),
            ),
            // least <= x <= greatest  <=>  x - least <= greatest - least, unsigned
            Self::Within { bounds: (least, greatest), .. } => {
                let above_least =
                    if least == 0 { first } else { builder.sub(first, ty.constant(least)) };
                builder.compare(UGT, above_least, ty.constant(greatest.wrapping_sub(least)))
            }
            Self::ShiftFits(rule) => shifts_out(builder, rule, first, operands[1]),
            Self::Converts(target) => {
                let (below, above) = nearest_outside(ty, target);
                builder.or(
                    builder.compare_floats(FloatPredicate::ULE, first, below),
                    builder.compare_floats(FloatPredicate::OGE, first, above),
                )
            }
            Self::NonNull => builder.compare(EQ, first, ty.zero()),
            Self::Aligned(alignment) => pointer::is_misaligned(builder, first, alignment),
            Self::Indexes { may_be_end } => builder.compare(
                if may_be_end { UGT } else { IntPredicate::UGE },
                first,
                operands[1],
            ),
            Self::Offsets(offset) => offset.wraps(builder, first, operands[1]),
            Self::Apart(extents) => extents.overlap(builder, first, operands[1]),
            Self::Disjoint => pointer::overlap_in_part(builder, operands),
            Self::InObject => {
                pointer::leaves_object(builder, operands[1], operands[2], operands[3])
            }
            Self::SameObject => operands[2],
            Self::Mutable => operands[1],
            Self::HasSignature(signature) => signature.differs_at(builder, first),
            Self::NoToken { .. } => token::is_in_window(builder, first, operands[1]),
            Self::Holds => builder.not(first),
        }
    }

    /// Builds a test that suits vector instructions, which have no overflow flag. It is true on
    /// every violation, and for hardly any other operands.
    pub fn may_be_violated_in_vectors(self, builder: &Builder, operands: &[Value]) -> Value {
        if let Self::Converts(target @ Integer { bits: 31.., is_signed: true }) = self {
            // One comparison is enough if the minimum itself may be taken for a violation.
            let ty = operands[0].ty();
            let magnitude = builder.intrinsic("llvm.fabs", &[ty], &operands[..1]);
            return builder.compare_floats(
                FloatPredicate::UGE,
                magnitude,
                nearest_outside(ty, target).1,
            );
        }
        let Some((arithmetic, is_signed)) = self.arithmetic().filter(|_| operands[0].bits() <= 32)
        else {
            return self.violated(builder, operands);
        };
        let (ty, wide) = (operands[0].ty(), builder.integer_type(2 * operands[0].bits()));
        let [left, right] = [0, 1].map(|index| builder.resize(operands[index], wide, is_signed));
        let exact = arithmetic::wrapping(builder, arithmetic, left, right);
        let wrapped = builder.resize(builder.resize(exact, ty, false), wide, is_signed);
        builder.compare(IntPredicate::NE, exact, wrapped)
    }

    /// Whether this holds for all integers in the ranges that `range(operand, is_signed)` gives.
    pub fn holds_within(self, bits: u32, range: impl Fn(u32, bool) -> Option<Range>) -> bool {
        let avoids = |operand, is_signed, value| {
            range(operand, is_signed).is_some_and(|range| excludes(range, value))
        };
        let both = |first, second, holds: &dyn Fn(Range, Range) -> bool| {
            range(0, first).is_some_and(|left| range(1, second).is_some_and(|it| holds(left, it)))
        };
        match self {
            Self::Fits(arithmetic) | Self::FitsUnsigned(arithmetic) => {
                let is_signed = matches!(self, Self::Fits(_));
                let values = range::of(bits, is_signed);
                both(is_signed, is_signed, &|left, right| arithmetic.fits(left, right, values))
            }
            Self::NonZero => avoids(1, false, 0) || avoids(1, true, 0),
            Self::QuotientFits => {
                avoids(1, true, -1)
                    || avoids(1, false, range::of(bits, false).1)
                    || avoids(0, true, range::of(bits, true).0)
            }
            Self::Within { bounds, is_signed } => {
                range(0, is_signed).is_some_and(|value| inside(value, bounds))
            }
            Self::ShiftFits(rule) => {
                both(true, false, &|value, count| rule.allows(bits, value, count))
            }
            Self::Indexes { may_be_end } => {
                both(false, false, &|index, count| range::indexes(index, count, may_be_end))
            }
            Self::Offsets(offset) => range(1, offset.index_is_signed) == Some((0, 0)),
            Self::InObject => (|| Some((range(1, false)?, range(2, true)?, range(3, false)?)))()
                .is_some_and(|(size, offset, room)| range::stays_in_object(size, offset, room)),
            Self::SameObject => range(2, false) == Some((0, 0)),
            Self::Mutable => range(1, false) == Some((0, 0)),
            Self::Holds => range(0, false) == Some((1, 1)),
            Self::Converts(_)
            | Self::NonNull
            | Self::Aligned(_)
            | Self::Apart(_)
            | Self::Disjoint
            | Self::NoToken { .. }
            | Self::HasSignature(_) => false,
        }
    }
}

/// With a constant, a sum needs only one comparison, which LLVM's loop analyses also understand:
/// x + c overflows  <=>  x > MAX - c for c >= 0, and x < MIN - c for c < 0.
fn overflows(builder: &Builder, arithmetic: Arithmetic, left: Value, right: Value) -> Value {
    let step = match (arithmetic, right.as_i64().map(i128::from)) {
        (Arithmetic::Add, Some(constant)) => constant,
        (Arithmetic::Subtract, Some(constant)) => -constant,
        _ => return builder.extract(with_overflow(builder, arithmetic, true, left, right), 1),
    };
    let ty = left.ty();
    let (beyond, end) = if step >= 0 {
        (IntPredicate::SGT, ty.signed_max())
    } else {
        (IntPredicate::SLT, ty.signed_min())
    };
    builder.compare(beyond, left, builder.sub(end, ty.constant(step)))
}

/// x << n <= LIMIT  <=>  x <= LIMIT >> n. Compared as unsigned, a negative x is above any MAX >> n.
fn shifts_out(builder: &Builder, rule: ShiftRule, value: Value, count: Value) -> Value {
    let ty = value.ty();
    let greatest = match rule {
        ShiftRule::BelowSign => builder.lshr(ty.signed_max(), count),
        ShiftRule::IntoSign => builder.and(builder.lshr(ty.constant(-1), count), ty.signed_max()),
        ShiftRule::Unsigned => builder.lshr(ty.constant(-1), count),
        ShiftRule::Exact => {
            let there_and_back = builder.ashr(builder.shl(value, count), count);
            return builder.compare(IntPredicate::NE, there_and_back, value);
        }
    };
    builder.compare(IntPredicate::UGT, value, greatest)
}

/// trunc(x) fits  <=>  MIN - 1 < x < MAX + 1. Rounding those ends outwards passes over no value of
/// the floating type, so the comparison stays exact.
fn nearest_outside(floating: Type, target: Integer) -> (Value, Value) {
    let wide = floating.with_bits(target.bits + 2);
    let above = wide.power_of_two(target.bits - u32::from(target.is_signed));
    // In two's complement, -(MAX + 1) - 1 is the complement of MAX + 1.
    let below = if target.is_signed { above.complement() } else { wide.constant(-1) };
    (floating.round_outwards(below), floating.round_outwards(above))
}
