//! Tries each rule against plain enumeration, on a machine with small words.

mod group;
mod interval;
mod overlap;
mod pages;
mod range;
mod target;
mod trips;

use crate::interval::Interval;
use crate::machine::{Comparison, Machine, Operation};
use crate::range::{Arithmetic, Range};

const OPERATIONS: [Arithmetic; 3] = [Arithmetic::Add, Arithmetic::Subtract, Arithmetic::Multiply];

/// A number, and whether the compiler would know it.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Word(i32, bool);

/// Runs the test at once, on words of `BITS` bits.
struct Small<const BITS: u32> {
    passes: bool,
}

impl<const BITS: u32> Small<BITS> {
    fn new() -> Self {
        Self { passes: true }
    }

    /// Whether the interval holds all of `values` and keeps to its limits, or else the test fails.
    fn bounds(&self, x: Interval<Word>, values: (i32, i32)) -> bool {
        let (low, high) = (x.low.0, x.high.0);
        let is_limited = x.limits.0 <= low.into() && i128::from(high) <= x.limits.1;
        !self.passes || (low <= values.0 && values.1 <= high && is_limited)
    }
}

impl<const BITS: u32> Machine for Small<BITS> {
    type Word = Word;
    type Truth = bool;

    const BITS: u32 = BITS;

    fn constant(&self, number: i128) -> Word {
        assert_eq!(i128::from(wrap(number as i32, BITS)), number, "a constant fits a word");
        Word(number as i32, true)
    }

    fn known(&self, word: Word) -> Option<i128> {
        word.1.then_some(word.0.into())
    }

    fn compute(&mut self, operation: Operation, left: Word, right: Word) -> Word {
        let (x, y) = (left.0, right.0);
        let result = match operation {
            Operation::Arithmetic(arithmetic) => exact(arithmetic, x, y),
            Operation::And => x & y,
            Operation::ShiftRight if (0..BITS as i32).contains(&y) => x >> y,
            Operation::Divide if y > 0 => x / y,
            Operation::Remainder if y > 0 => x % y,
            Operation::Least => x.min(y),
            Operation::Greatest => x.max(y),
            _ => panic!("{operation:?} by {y} would trap or be poison"),
        };
        Word(wrap(result, BITS), left.1 && right.1)
    }

    fn exactly(&mut self, operation: Arithmetic, left: Word, right: Word) -> Word {
        let result = self.compute(Operation::Arithmetic(operation), left, right);
        self.passes &= result.0 == exact(operation, left.0, right.0);
        result
    }

    fn compare(&mut self, left: Word, how: Comparison, right: Word) -> bool {
        match how {
            Comparison::Equal => left.0 == right.0,
            Comparison::Less => left.0 < right.0,
            Comparison::AtMost => left.0 <= right.0,
        }
    }

    fn either(&mut self, first: bool, second: bool) -> bool {
        first || second
    }

    fn require(&mut self, truth: bool) {
        self.passes &= truth;
    }
}

fn exact(operation: Arithmetic, x: i32, y: i32) -> i32 {
    match operation {
        Arithmetic::Add => x + y,
        Arithmetic::Subtract => x - y,
        Arithmetic::Multiply => x * y,
    }
}

fn wrap(number: i32, bits: u32) -> i32 {
    number << (32 - bits) >> (32 - bits)
}

fn wide((low, high): (i32, i32)) -> Range {
    (low.into(), high.into())
}

fn signed(bits: u32) -> (i32, i32) {
    (-1 << (bits - 1), !(-1 << (bits - 1)))
}

/// Every pair of ends within `values`.
fn spans(values: (i32, i32)) -> impl Iterator<Item = (i32, i32)> + Clone {
    (values.0..=values.1).flat_map(move |low| (low..=values.1).map(move |high| (low, high)))
}

fn hull(values: impl Iterator<Item = i32>) -> (i32, i32) {
    values.fold((i32::MAX, i32::MIN), |(low, high), value| (low.min(value), high.max(value)))
}

/// Ends that are known only at run time. With no typical size, no rule refuses them.
fn unknown(ends: (i32, i32), limits: (i32, i32)) -> Interval<Word> {
    let (low, high) = (Word(ends.0, false), Word(ends.1, false));
    Interval { typical: 0, ..Interval::between(low, high, wide(limits)) }
}

/// Visits every pair of spans within `values`, with the least and the greatest result that any two
/// of their members give. Each span adds one value to the one before, so no result is left out.
fn for_all_pairs(
    values: (i32, i32),
    result: impl Fn(i32, i32) -> i32,
    mut visit: impl FnMut((i32, i32), (i32, i32), (i32, i32)),
) {
    let widen = |(low, high): (i32, i32), by: (i32, i32)| (low.min(by.0), high.max(by.1));
    for a_low in values.0..=values.1 {
        let mut columns = vec![(i32::MAX, i32::MIN); (values.0..=values.1).count()];
        for a_high in a_low..=values.1 {
            for (y, column) in (values.0..).zip(&mut columns) {
                *column = widen(*column, (result(a_high, y), result(a_high, y)));
            }
            for (skipped, b_low) in (values.0..=values.1).enumerate() {
                let mut results = (i32::MAX, i32::MIN);
                for (b_high, &column) in (b_low..).zip(&columns[skipped..]) {
                    results = widen(results, column);
                    visit((a_low, a_high), (b_low, b_high), results);
                }
            }
        }
    }
}
