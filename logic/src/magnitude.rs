//! Bounds the data of a block from one word, which is the OR of a magnitude of each value.

use crate::interval::Interval;
use crate::machine::{Machine, Operation};
use crate::range::{Arithmetic, Range};

/// What the scan ORs together for each value x. The result m then bounds every x.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Magnitude {
    /// x itself: 0 <= x <= m.
    Unsigned,
    /// |x|: -m <= x <= m. The type must be narrower than a word.
    Absolute,
    /// x, or ~x if it is negative: ~m <= x <= m.
    Complement,
}

impl Magnitude {
    /// Lemma: an OR is no less than any of its operands, so each value that lay within `limits`
    /// lies in this interval. After a violation the scan may have measured values that did not.
    /// The mask keeps those from carrying the ends past their limits.
    pub fn interval<M: Machine>(
        self,
        machine: &mut M,
        gathered: M::Word,
        limits: Range,
    ) -> Interval<M::Word> {
        let (largest, start) = match self {
            Self::Unsigned => (limits.1, None),
            Self::Absolute => (limits.1.max(-limits.0), Some(0)),
            Self::Complement => (limits.1.max(!limits.0), Some(-1)),
        };
        let mask = (1 << (i128::BITS - largest.leading_zeros())) - 1;
        let high = machine.compute(Operation::And, gathered, machine.constant(mask));
        let Some(start) = start else {
            return Interval::between(machine.constant(0), high, (0, mask)).late();
        };
        let subtract = Operation::Arithmetic(Arithmetic::Subtract);
        let low = machine.compute(subtract, machine.constant(start), high);
        Interval::between(low, high, (start - mask, mask)).late()
    }
}
