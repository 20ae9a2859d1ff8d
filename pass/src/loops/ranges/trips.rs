//! Works out how often a loop goes round.

use super::{Ranges, values_of};
use crate::condition::Arithmetic::{Add, Subtract};
use crate::llvm::{IntPredicate, Opcode, Value};
use crate::loops::Refusal;
use crate::loops::induction::{ExitTest, exit_tests};
use crate::loops::interval::{I64, Interval, TYPICAL_UNKNOWN};
use crate::loops::nest::Loop;

const UNCOUNTED: Refusal = "its number of iterations is not known when it starts";

impl Ranges<'_> {
    /// The number of iterations less one, unless the loop leaves earlier by another way.
    pub fn steps_of(&mut self, counted: &Loop) -> Result<Interval, Refusal> {
        if let Some(&steps) = self.steps.get(&counted.header) {
            return Ok(steps);
        }
        let is_usable = |test: &ExitTest| {
            self.guard.is_invariant(test.bound)
                && self.guard.is_invariant(test.phi.incoming_from(counted.preheader))
        };
        let test = exit_tests(self.nest, counted).into_iter().find(is_usable).ok_or(UNCOUNTED)?;
        let steps = self.count(counted, &test)?;
        self.steps.insert(counted.header, steps);
        Ok(steps)
    }

    /// The counter takes the values first, first + step, and so on. With d the distance from the
    /// first to the nearest value that fails the test, it passes max(0, ceil(d / |step|)) times.
    fn count(&mut self, counted: &Loop, test: &ExitTest) -> Result<Interval, Refusal> {
        use IntPredicate::*;
        let (is_inclusive, is_unsigned) = match (test.predicate, test.step > 0) {
            (NE, _) | (SLT, true) | (SGT, false) => (false, false),
            (SLE, true) | (SGE, false) => (true, false),
            (ULT, true) | (UGT, false) => (false, true),
            (ULE, true) | (UGE, false) => (true, true),
            _ => return Err(UNCOUNTED),
        };
        let start = self.of(test.phi.incoming_from(counted.preheader))?;
        let first = self.apply(Add, start, self.constant(test.offset), I64)?;
        let mut bound = self.of(test.bound)?;
        if is_unsigned {
            bound = self.confine(bound, (0, I64.1));
        }
        let (from, to) = if test.step > 0 { (first, bound) } else { (bound, first) };
        let mut distance = self.apply(Subtract, to, from, I64)?;

        let size = i128::from(test.step).abs();
        if test.predicate == NE {
            distance = self.confine(distance, (0, I64.1));
            let (builder, ty) = (self.guard.test.builder(), distance.low.ty());
            let rest = builder.binary(Opcode::URem, distance.low, ty.constant(size));
            self.guard.test.require(builder.compare(EQ, rest, ty.zero()));
        } else {
            distance =
                self.apply(Add, distance, self.constant(size - 1 + i128::from(is_inclusive)), I64)?;
            let zero = self.constant(0);
            distance = self.calculator(&[]).extreme(true, distance, zero);
        }
        let mut steps =
            self.calculator(&[]).shrink(Opcode::UDiv, distance, distance.low.ty().constant(size));
        steps.typical = steps.limits.1.min(2 * TYPICAL_UNKNOWN);

        // All of that holds only if the counter does not wrap on its way.
        self.steps.insert(counted.header, steps);
        let unwrapped = self.require_unwrapped(test.counter, test.phi).and_then(|counter| {
            self.require_unwrapped(test.phi.incoming_from(counted.latch), test.phi).map(|_| counter)
        });
        self.steps.remove(&counted.header);
        let counter = unwrapped?;
        if is_unsigned {
            self.confine(counter, (0, I64.1));
        }
        Ok(steps)
    }

    /// Requires each step from the phi to the value to keep the exact number.
    fn require_unwrapped(&mut self, value: Value, phi: Value) -> Result<Interval, Refusal> {
        if value == phi {
            return self.carried(phi);
        }
        self.require_unwrapped(value.operand(0), phi)?;
        self.derive(value, values_of(value)?)
    }
}
