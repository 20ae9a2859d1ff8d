//! What a rule may ask of the test that runs before a loop.
//!
//! The pass answers by building instructions on 64-bit words. The unit tests answer by computing
//! with small words, so they try the very rules that the pass uses.

use crate::range::{self, Arithmetic, Range};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// The result wraps if it overflows a word.
    Arithmetic(Arithmetic),
    And,
    /// The shift keeps the sign, and its count must be less than the width.
    ShiftRight,
    /// The division is signed, and its divisor must be positive.
    Divide,
    Remainder,
    Least,
    Greatest,
}

/// A comparison of two signed words.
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

    /// Returns the range of a signed word.
    fn words(&self) -> Range {
        range::of(Self::BITS, true)
    }
}
