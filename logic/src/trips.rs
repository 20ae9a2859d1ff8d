//! Works out how often a loop goes round, and how far a sum gets in that time.

use crate::Refusal;
use crate::interval::{Interval, Intervals, TYPICAL_UNKNOWN};
use crate::machine::{Comparison, Machine, Operation};
use crate::range;
use crate::range::Arithmetic::{Add, Multiply, Subtract};

pub const UNCOUNTED: Refusal = "its number of iterations is not known when it starts";

/// One instruction on the way from a counter to a value that follows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    /// Adds a constant, and wraps at this width.
    Add {
        constant: i128,
        bits: u32,
    },
    SignExtend,
    ZeroExtend,
    Truncate {
        bits: u32,
    },
}

/// What a chain of links adds, if nothing wraps.
pub fn offset(links: &[Link]) -> i128 {
    links.iter().map(|link| if let Link::Add { constant, .. } = link { *constant } else { 0 }).sum()
}

/// The loop goes on while the tested value stands in this relation to the bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Unequal,
    Below { or_equal: bool, is_signed: bool },
    Above { or_equal: bool, is_signed: bool },
}

/// A counter, and a test of it that every iteration makes.
#[derive(Clone, Debug)]
pub struct Counter {
    pub bits: u32,
    /// From the counter to its value in the next iteration. Its offset is the step, and not zero.
    pub to_next: Vec<Link>,
    pub to_tested: Vec<Link>,
    pub relation: Relation,
}

impl Counter {
    /// The number of times that the exit test passes. `start` and `bound` are single values.
    ///
    /// Lemma: suppose that nothing wraps. Then the tested values are first, first + step, and so
    /// on. With d the distance from the first to the nearest value that fails, the test passes
    /// max(0, ceil(d / |step|)) times. The supposition is then required of each link for just that
    /// many iterations, so by induction over them it is true. The result exists only after that,
    /// so nothing can rest on a count whose proof has been refused.
    pub fn steps<M: Machine>(
        &self,
        machine: &mut M,
        start: Interval<M::Word>,
        mut bound: Interval<M::Word>,
    ) -> Result<Interval<M::Word>, Refusal> {
        let (step, words) = (offset(&self.to_next), machine.words());
        let (size, not_negative) = (step.abs(), (0, words.1));
        let (or_equal, is_signed) = match self.relation {
            Relation::Unequal => (false, true),
            Relation::Below { or_equal, is_signed } if step > 0 => (or_equal, is_signed),
            Relation::Above { or_equal, is_signed } if step < 0 => (or_equal, is_signed),
            Relation::Below { .. } | Relation::Above { .. } => return Err(UNCOUNTED),
        };
        if size.max(offset(&self.to_tested).abs()) > words.1 {
            return Err(UNCOUNTED);
        }
        // Between numbers that are not negative, the unsigned order is the signed one.
        if !is_signed {
            bound = machine.confine(bound, not_negative);
        }
        let first = machine.apply(Add, start, machine.number(offset(&self.to_tested)), words)?;
        let (from, to) = if step > 0 { (first, bound) } else { (bound, first) };
        let mut distance = machine.apply(Subtract, to, from, words)?;
        if self.relation == Relation::Unequal {
            // The value must land on the bound, and not step over it.
            distance = machine.confine(distance, not_negative);
            let rest = machine.compute(Operation::Remainder, distance.low, machine.constant(size));
            machine.require_that(rest, Comparison::Equal, machine.constant(0));
        } else {
            let rounding = machine.number(size - 1 + i128::from(or_equal));
            distance = machine.apply(Add, distance, rounding, words)?;
            distance = machine.extreme(true, distance, machine.number(0));
        }
        let steps = machine.divide(distance, size);

        // Whether these pass is left to the run time, however long a typical loop may be.
        let travelled =
            total_change(machine, machine.number(step), Interval { typical: 0, ..steps })?;
        let counter = machine.apply(Add, start, travelled, words)?;
        let counter = machine.confine(counter, range::of(self.bits, true));
        require_unwrapped(machine, counter, &self.to_next)?;
        let tested = require_unwrapped(machine, counter, &self.to_tested)?;
        if !is_signed {
            machine.confine(tested, not_negative);
        }
        Ok(Interval { typical: steps.limits.1.min(2 * TYPICAL_UNKNOWN), ..steps })
    }
}

/// Lemma: if each iteration adds something in [a, b], then up to n of them add something in
/// n * [min(a, 0), max(b, 0)]. `steps` is not negative, and its upper end is n or more.
pub fn total_change<M: Machine>(
    machine: &mut M,
    each: Interval<M::Word>,
    steps: Interval<M::Word>,
) -> Result<Interval<M::Word>, Refusal> {
    let each = machine.union(machine.number(0), each);
    machine.apply(Multiply, each, steps, machine.words())
}

/// Requires each link to keep the exact number, and returns the interval at the end of the chain.
fn require_unwrapped<M: Machine>(
    machine: &mut M,
    counter: Interval<M::Word>,
    links: &[Link],
) -> Result<Interval<M::Word>, Refusal> {
    links.iter().try_fold(counter, |value, link| {
        let words = machine.words();
        let (exact, allowed) = match *link {
            Link::Add { constant, bits } => {
                (machine.apply(Add, value, machine.number(constant), words)?, range::of(bits, true))
            }
            Link::SignExtend => (value, words),
            Link::ZeroExtend => (value, (0, words.1)),
            Link::Truncate { bits } => (value, range::of(bits, true)),
        };
        Ok(machine.confine(exact, allowed))
    })
}
