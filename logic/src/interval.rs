//! Interval arithmetic whose ends are computed at run time.
//!
//! Every rule has the same lemma: if the test passes, and each operand lies in its interval, then
//! the result lies in the interval that the rule returns. If the test fails the ends may be
//! anything, so no rule computes something that could trap or be poison.

use crate::Refusal;
use crate::machine::Comparison::{AtMost, Less};
use crate::machine::{Machine, Operation};
use crate::range::{self, Arithmetic, Range, inside, magnitude};

/// What an unknown is guessed to be, to judge whether a test has any chance of passing.
pub const TYPICAL_UNKNOWN: i128 = 1 << 7;

#[derive(Clone, Copy, Debug)]
pub struct Interval<Word> {
    pub low: Word,
    pub high: Word,
    /// Where the ends lie, if the test passes.
    pub limits: Range,
    /// A guess at the larger magnitude of the two ends. No proof rests on it.
    pub typical: i128,
    /// The ends exist only once a block has been scanned.
    pub is_late: bool,
}

impl<Word> Interval<Word> {
    pub fn between(low: Word, high: Word, limits: Range) -> Self {
        Self { low, high, limits, typical: magnitude(limits).min(TYPICAL_UNKNOWN), is_late: false }
    }

    pub fn late(self) -> Self {
        Self { is_late: true, ..self }
    }

    fn after<Other>(self, a: &Interval<Other>, b: &Interval<Other>) -> Self {
        Self { is_late: a.is_late || b.is_late, ..self }
    }
}

/// The rules, which any machine gets.
pub trait Intervals: Machine {
    fn fixed(&self, limits: Range) -> Interval<Self::Word> {
        let (low, high) = (self.constant(limits.0), self.constant(limits.1));
        Interval { low, high, limits, typical: magnitude(limits), is_late: false }
    }

    fn number(&self, number: i128) -> Interval<Self::Word> {
        self.fixed((number, number))
    }

    /// The interval of the exact result, which is required to lie in `allowed`, a part of a word.
    /// Each operation is monotonic in each operand, so its extremes lie at the corners.
    #[inline]
    fn apply(
        &mut self,
        operation: Arithmetic,
        a: Interval<Self::Word>,
        b: Interval<Self::Word>,
        allowed: Range,
    ) -> Result<Interval<Self::Word>, Refusal> {
        let typical = match operation {
            Arithmetic::Multiply => a.typical * b.typical,
            Arithmetic::Add | Arithmetic::Subtract => a.typical + b.typical,
        };
        let limits = operation.range(a.limits, b.limits).expect("an i128 holds a product of words");
        let typical = typical.min(magnitude(limits));
        if typical > allowed.1 && !inside(limits, allowed) {
            return Err("its values are too large for a quick test to pass");
        }

        let words = self.words();
        let corner = |machine: &mut Self, (x, y)| match inside(limits, words) {
            true => machine.compute(Operation::Arithmetic(operation), x, y),
            false => machine.exactly(operation, x, y),
        };
        let corners = |machine: &mut Self, first, second| {
            let end = corner(machine, first);
            (end, if first == second { end } else { corner(machine, second) })
        };
        let keeps_order = b.limits.0 >= 0 && (a.limits.0 >= 0 || b.low == b.high);
        let (low, high) = match operation {
            Arithmetic::Subtract => corners(self, (a.low, b.high), (a.high, b.low)),
            Arithmetic::Multiply if !keeps_order => {
                let (p, q) = corners(self, (a.low, b.low), (a.high, b.low));
                let (r, s) = match b.low == b.high {
                    true => (p, q),
                    false => corners(self, (a.low, b.high), (a.high, b.high)),
                };
                let mut pick = |which| {
                    let (first, second) = (choose(self, which, p, q), choose(self, which, r, s));
                    choose(self, which, first, second)
                };
                (pick(Operation::Least), pick(Operation::Greatest))
            }
            Arithmetic::Add | Arithmetic::Multiply => {
                corners(self, (a.low, b.low), (a.high, b.high))
            }
        };
        let exact = Interval { low, high, limits: clamp(limits, words), typical, is_late: false };
        Ok(self.confine(exact.after(&a, &b), allowed))
    }

    /// Requires the interval to lie in `allowed`, a part of a word.
    #[inline]
    fn confine(&mut self, x: Interval<Self::Word>, allowed: Range) -> Interval<Self::Word> {
        if x.limits.0 < allowed.0 {
            self.require_that(self.constant(allowed.0), AtMost, x.low);
        }
        if x.limits.1 > allowed.1 {
            self.require_that(x.high, AtMost, self.constant(allowed.1));
        }
        let limits = clamp(x.limits, allowed);
        Interval { limits, typical: x.typical.min(magnitude(limits)), ..x }
    }

    /// Like `confine`, but refuses if the test has little chance.
    fn fit(
        &mut self,
        x: Interval<Self::Word>,
        allowed: Range,
    ) -> Result<Interval<Self::Word>, Refusal> {
        self.apply(Arithmetic::Add, x, self.number(0), allowed)
    }

    /// The interval of a value that is one of the two.
    fn union(&mut self, a: Interval<Self::Word>, b: Interval<Self::Word>) -> Interval<Self::Word> {
        let (low, high) = match a.limits.1 <= b.limits.0 {
            true => (a.low, b.high),
            false => (
                choose(self, Operation::Least, a.low, b.low),
                choose(self, Operation::Greatest, a.high, b.high),
            ),
        };
        let limits = (a.limits.0.min(b.limits.0), a.limits.1.max(b.limits.1));
        Interval { low, high, limits, typical: a.typical.max(b.typical), ..a }.after(&a, &b)
    }

    /// The interval of `max(a, b)`, or of `min(a, b)`. Both are monotonic in each operand.
    fn extreme(
        &mut self,
        is_max: bool,
        a: Interval<Self::Word>,
        b: Interval<Self::Word>,
    ) -> Interval<Self::Word> {
        let which = if is_max { Operation::Greatest } else { Operation::Least };
        let pick = |x: i128, y| if is_max { x.max(y) } else { x.min(y) };
        let limits = (pick(a.limits.0, b.limits.0), pick(a.limits.1, b.limits.1));
        let (low, high) = (choose(self, which, a.low, b.low), choose(self, which, a.high, b.high));
        let typical = a.typical.max(b.typical).min(magnitude(limits));
        Interval { low, high, limits, typical, ..a }.after(&a, &b)
    }

    /// A shift that keeps the sign is monotonic, and moves each end towards 0 or -1. The count
    /// never changes. It is taken modulo the width, since a larger one gives no value to bound.
    fn shift_right(&mut self, x: Interval<Self::Word>, count: Self::Word) -> Interval<Self::Word> {
        let count = self.compute(Operation::And, count, self.constant((Self::BITS - 1).into()));
        let [low, high] =
            [x.low, x.high].map(|end| self.compute(Operation::ShiftRight, end, count));
        let (limits, typical) = match self.known(count) {
            Some(count) => ((x.limits.0 >> count, x.limits.1 >> count), x.typical >> count),
            None => ((x.limits.0.min(0), x.limits.1.max(0)), x.typical),
        };
        Interval { low, high, limits, typical: typical.max(1), ..x }
    }

    /// A division by a positive number is monotonic.
    fn divide(&mut self, x: Interval<Self::Word>, divisor: i128) -> Interval<Self::Word> {
        let by = self.constant(divisor);
        let [low, high] = [x.low, x.high].map(|end| self.compute(Operation::Divide, end, by));
        let limits = (x.limits.0 / divisor, x.limits.1 / divisor);
        Interval { low, high, limits, typical: (x.typical / divisor).max(1), ..x }
    }

    /// Requires that no value of the interval is `bad`.
    fn avoid(&mut self, x: Interval<Self::Word>, bad: i128) {
        let bad = self.constant(bad);
        let (above, below) = (self.compare(bad, Less, x.low), self.compare(x.high, Less, bad));
        let outside = self.either(above, below);
        self.require(outside);
    }

    /// Requires that an address plus an offset neither wraps, as an unsigned number, nor is zero.
    /// A positive word plus any word stays below 2^BITS, so only the low end needs a test.
    fn require_above_null(&mut self, base: Interval<Self::Word>, bytes: Interval<Self::Word>) {
        let base = self.confine(base, (1, self.words().1));
        if base.limits.0 + bytes.limits.0 < 1 {
            let lowest = self.compute(Operation::Arithmetic(Arithmetic::Add), base.low, bytes.low);
            self.require_that(self.constant(1), AtMost, lowest);
        }
    }

    /// Requires that a shift left stays below the sign bit, which satisfies every language's rule:
    /// `value << count <= MAX` exactly if `value <= MAX >> count`.
    fn require_room(
        &mut self,
        value: Interval<Self::Word>,
        count: Interval<Self::Word>,
        bits: u32,
    ) {
        let value = self.confine(value, (0, self.words().1));
        let count = self.confine(count, (0, (bits - 1).into()));
        let room = self.shift_right(self.number(range::of(bits, true).1), count.high);
        self.require_that(value.high, AtMost, room.low);
    }
}

impl<M: Machine> Intervals for M {}

#[inline]
fn clamp(range: Range, to: Range) -> Range {
    (range.0.clamp(to.0, to.1), range.1.clamp(to.0, to.1))
}

#[inline]
fn choose<M: Machine + ?Sized>(
    machine: &mut M,
    which: Operation,
    x: M::Word,
    y: M::Word,
) -> M::Word {
    if x == y { x } else { machine.compute(which, x, y) }
}
