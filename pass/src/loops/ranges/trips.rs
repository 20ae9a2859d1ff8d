//! Finds the exit test that says how often a loop goes round.

use obcheck_logic::Refusal;
use obcheck_logic::trips::UNCOUNTED;

use super::Ranges;
use crate::llvm::Value;
use crate::loops::induction::{ExitTest, exit_tests};
use crate::loops::nest::Loop;
use crate::loops::test::Interval;

const LARGEST_COUNT: i128 = 1 << 56;

/// This leaves room for the tags that some targets keep in an address.
const LARGEST_ADDRESS: i128 = 1 << 60;

impl Ranges<'_> {
    /// A counter's interval rests on its loop's count, so this comes before any is asked for.
    pub fn count_loops(&mut self) {
        self.nest.loops.iter().for_each(|counted| _ = self.steps_of(counted));
    }

    /// Returns the backedge-taken count, which is the number of iterations less one, unless the
    /// loop leaves earlier by another exit. It is a single value, because the counter's start and
    /// its bound are the same throughout the nest.
    pub fn steps_of(&mut self, counted: &Loop) -> Result<Interval, Refusal> {
        if let Some(&known) = self.steps.get(&counted.header) {
            return known;
        }
        let start = |test: &ExitTest| test.phi.incoming_from(counted.preheader);
        let is_usable = |test: &ExitTest| {
            self.guard.is_invariant(test.bound) && self.guard.is_invariant(start(test))
        };
        let test = exit_tests(self.nest, counted).into_iter().find(is_usable).ok_or(UNCOUNTED)?;
        let (first, bound) = (self.moderate(start(&test))?, self.moderate(test.bound)?);
        let steps = test.counter.steps(&mut self.guard.test, first, bound);
        self.steps.insert(counted.header, steps);
        if steps.is_ok() {
            // This gives the counter of the copy its `nsw`. The count does not rest on it.
            _ = (self.of(test.tested), self.of(test.phi.incoming_from(counted.latch)));
        }
        steps
    }

    /// Requires an end of a count to be far from the limits of a word. That one comparison spares the
    /// test of overflow in each sum and product that follows from it.
    fn moderate(&mut self, end: Value) -> Result<Interval, Refusal> {
        let x = self.of(end)?;
        match end.ty().is_integer() {
            _ if x.limits.0 == x.limits.1 => Ok(x),
            true => self.restrict(end, (-LARGEST_COUNT, LARGEST_COUNT)),
            false => self.restrict(end, (0, LARGEST_ADDRESS)),
        }
    }
}
