//! What a rule may ask of the test that runs before a loop.
//!
//! The pass answers by building instructions on 64-bit words. The unit tests answer by computing
//! with small words, so they try the very rules that the pass uses.

use crate::range::{self, Arithmetic, Range};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// It wraps.
    Arithmetic(Arithmetic),
    And,
    /// It keeps the sign. The count is less than the width.
    ShiftRight,
    /// Signed, by a positive number.
    Divide,
    Remainder,
    Least,
    Greatest,
}

/// Between signed words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    Less,
    AtMost,
}

pub trait Machine {
    /// A signed number. Two that are equal here have the same value at run time.
    type Word: Copy + PartialEq;
    type Truth: Copy;

    const BITS: u32;

    fn constant(&self, number: i128) -> Self::Word;

    /// The value of a word that is known at compile time.
    fn known(&self, word: Self::Word) -> Option<i128>;

    fn compute(&mut self, operation: Operation, left: Self::Word, right: Self::Word) -> Self::Word;

    /// Makes the test fail if the result overflows a word.
    fn exactly(&mut self, operation: Arithmetic, left: Self::Word, right: Self::Word)
    -> Self::Word;

    fn compare(&mut self, left: Self::Word, how: Comparison, right: Self::Word) -> Self::Truth;

    fn either(&mut self, first: Self::Truth, second: Self::Truth) -> Self::Truth;

    /// Makes the test fail unless this is true.
    fn require(&mut self, truth: Self::Truth);

    fn require_that(&mut self, left: Self::Word, how: Comparison, right: Self::Word) {
        let truth = self.compare(left, how, right);
        self.require(truth);
    }

    /// The values of a word.
    fn words(&self) -> Range {
        range::of(Self::BITS, true)
    }
}
