//! Finds the exit test that says how often a loop goes round.

use obcheck_logic::Refusal;
use obcheck_logic::trips::UNCOUNTED;

use super::Ranges;
use crate::loops::induction::{ExitTest, exit_tests};
use crate::loops::nest::Loop;
use crate::loops::test::Interval;

impl Ranges<'_> {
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
        let (first, bound) = (self.of(start(&test))?, self.of(test.bound)?);
        let steps = test.counter.steps(&mut self.guard.test, first, bound);
        self.steps.insert(counted.header, steps);
        if steps.is_ok() {
            // This gives the counter of the copy its `nsw`. The count does not rest on it.
            _ = (self.of(test.tested), self.of(test.phi.incoming_from(counted.latch)));
        }
        steps
    }
}
