//! Limits the work on the loops of one function.
//!
//! A nest has a limited size, and each rule visits each of its values once. But after any change
//! LLVM analyses the whole function again, so a huge function can afford only a few attempts.

use std::cell::Cell;

use obcheck_logic::Refusal;

use crate::llvm::Unit;

/// The budget of a function. Each attempt costs as much as the function has instructions.
const WORK: usize = 1_000_000;
const MOST_ATTEMPTS: usize = 300;

pub struct Budget {
    attempts: Cell<usize>,
}

impl Budget {
    pub fn new(unit: Unit) -> Self {
        Self { attempts: Cell::new((WORK / unit.instructions().count()).min(MOST_ATTEMPTS)) }
    }

    pub fn spend(&self) -> Result<(), Refusal> {
        let left = self.attempts.get().checked_sub(1);
        left.map(|left| self.attempts.set(left)).ok_or("its function has too many loops")
    }
}
