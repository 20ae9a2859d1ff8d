//! Ranges that are known at compile time.
//!
//! Each predicate is true only if its condition holds for all values in the ranges. None needs
//! more than that the ranges are right.

use serde::{Deserialize, Serialize};

/// The least and the greatest value.
pub type Range = (i128, i128);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
}

/// How far a signed value may be shifted left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum ShiftRule {
    /// C: it is not negative, and stays below the sign bit.
    BelowSign,
    /// C++ before C++20: it is not negative, and may reach the sign bit.
    IntoSign,
    /// LLVM's `nsw`: the exact result fits.
    Exact,
    /// The value is unsigned, and no set bit is shifted out.
    Unsigned,
}

/// The values of a type. Those of a type wider than an `i128` are cut down to what that holds.
#[inline]
pub fn of(bits: u32, is_signed: bool) -> Range {
    let greatest = i128::MAX >> (127 - (bits - u32::from(is_signed)).min(127));
    (if is_signed { !greatest } else { 0 }, greatest)
}

#[inline]
pub fn inside(inner: Range, outer: Range) -> bool {
    outer.0 <= inner.0 && inner.1 <= outer.1
}

pub fn excludes(range: Range, value: i128) -> bool {
    !inside((value, value), range)
}

#[inline]
pub fn magnitude(range: Range) -> i128 {
    range.0.abs().max(range.1.abs())
}

impl Arithmetic {
    /// The range of the exact result. Each operation is monotonic in each operand, so its
    /// extremes lie at the corners.
    #[inline]
    pub fn range(self, left: Range, right: Range) -> Option<Range> {
        match self {
            Self::Add => left.0.checked_add(right.0).zip(left.1.checked_add(right.1)),
            Self::Subtract => left.0.checked_sub(right.1).zip(left.1.checked_sub(right.0)),
            Self::Multiply => {
                let (a, b) = (left.0.checked_mul(right.0)?, left.0.checked_mul(right.1)?);
                let (c, d) = (left.1.checked_mul(right.0)?, left.1.checked_mul(right.1)?);
                Some((a.min(b).min(c).min(d), a.max(b).max(c).max(d)))
            }
        }
    }

    pub fn fits(self, left: Range, right: Range, values: Range) -> bool {
        self.range(left, right).is_some_and(|exact| inside(exact, values))
    }
}

/// The values of a signed type whose product with `factor` is one too.
pub fn factors(values: Range, factor: i128) -> Range {
    // Division rounds towards zero, which is inwards at both ends.
    match factor {
        0 => values,
        1.. => (values.0 / factor, values.1 / factor),
        _ => (values.1 / factor, (values.0 / factor).min(values.1)),
    }
}

impl ShiftRule {
    /// `value << count <= LIMIT` exactly if `value <= LIMIT >> count`, and the largest count leaves
    /// the least room. The value is signed, and the count is not.
    pub fn allows(self, bits: u32, value: Range, count: Range) -> bool {
        let greatest =
            of(bits, matches!(self, Self::BelowSign | Self::Exact)).1 >> count.1.min(127);
        let is_exact = self == Self::Exact && count.1 < bits.into();
        inside(value, (if is_exact { !greatest } else { 0 }, greatest))
    }
}

/// Whether an index lies below a count, or at most at it. Both are unsigned.
pub fn indexes(index: Range, count: Range, may_be_end: bool) -> bool {
    index.1 - i128::from(may_be_end) < count.0
}

/// Whether all bytes of an access lie in an object. Only the offset is signed.
pub fn stays_in_object(size: Range, offset: Range, room: Range) -> bool {
    offset.0 >= 0 && offset.1 + size.1 <= room.0
}
