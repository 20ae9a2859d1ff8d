//! Makes it part of the test that an assertion holds in every iteration.

use std::collections::HashSet;

use obcheck_logic::Refusal;
use obcheck_logic::interval::Intervals;
use obcheck_logic::machine::{Comparison, Machine};
use obcheck_logic::range;

use super::Ranges;
use super::block::ScannedTest;
use crate::assertion::Assertion;
use crate::condition::{Arithmetic, Condition};
use crate::llvm::{Opcode, Value};
use crate::loops::opaque;
use crate::loops::test::{I64, Interval};
use crate::prove::alignment::congruent_base;

const DEPENDS_ON_DATA: Refusal = "a check depends on the data";

impl<'a> Ranges<'a> {
    /// Settles those of the assertions whose operands never change, and returns the others. They
    /// come first and in order, because they protect the loads that later tests hoist.
    pub fn settle_invariants(&mut self, assertions: &[Assertion<'a>]) -> Vec<Assertion<'a>> {
        let mut others = Vec::new();
        for &assertion in assertions {
            let operands = assertion.operands();
            // The test of a signature reads through a pointer that the loop may never call.
            if matches!(assertion.site.condition, Condition::HasSignature(_))
                || !operands.iter().all(|&operand| self.guard.is_invariant(operand))
            {
                others.push(assertion);
                continue;
            }
            // The test of an offset requires a positive base, so one comparison serves for both.
            let is_base = |other: &Assertion| {
                matches!(other.site.condition, Condition::Offsets(_))
                    && other.operand(0) == operands[0]
            };
            let is_positive = assertion.site.condition == Condition::NonNull
                && assertions.iter().any(is_base)
                && self.restrict(operands[0], (1, I64.1)).is_ok();
            // An address that is accessed is positive in any process, which is the shorter test.
            let is_bounded = matches!(assertion.site.condition, Condition::Offsets(it) if it.is_accessed)
                && self.settle_by_intervals(assertion).is_ok();
            if !is_positive && !is_bounded {
                self.require_of_invariants(assertion.site.condition, &operands);
            }
            self.guard.settled.insert(assertion.call);
            self.note_twins(assertion, false);
        }
        others
    }

    fn require_of_invariants(&mut self, condition: Condition, operands: &[Value]) {
        let values: Vec<Value> = operands.iter().map(|&it| self.guard.value_of(it)).collect();
        let (module, builder) = (self.nest.unit.module(), self.guard.test.builder());
        let values: Vec<Value> =
            values.iter().map(|&it| opaque::hide(&module, &builder, it)).collect();
        // An operand that the loop never gets to use may make poison of the test.
        let violated = builder.freeze(condition.violated(&builder, &values));
        self.guard.test.require(builder.not(violated));
    }

    pub fn settle(&mut self, assertion: Assertion<'a>) -> Result<(), Refusal> {
        let (condition, operands) = (assertion.site.condition, assertion.operands());
        if let Condition::HasSignature(_) = condition {
            return self.settle_by_intervals(assertion);
        }
        let has_data = self.has_data(assertion);
        let can_scan = self.block.as_ref().is_some_and(|block| {
            !operands.iter().any(|operand| block.running_total_users.contains(operand))
        });
        if self.may_protect_a_load(assertion) {
            return if has_data {
                Err(DEPENDS_ON_DATA)
            } else {
                self.settle_by_intervals(assertion)
            };
        }
        // Only for signed arithmetic are magnitudes both cheaper than the test itself and enough.
        let prefers_scan = can_scan
            && has_data
            && !matches!(condition, Condition::Fits(_))
            && !self.ignores_data(assertion);
        let by_intervals =
            if prefers_scan { Err(DEPENDS_ON_DATA) } else { self.settle_by_intervals(assertion) };
        match self.block.as_mut() {
            Some(block)
                if by_intervals.is_err() && can_scan && (block.measures || prefers_scan) =>
            {
                block.tested.push(ScannedTest { place: assertion.call, condition, operands });
                self.note_twins(assertion, true);
                Ok(())
            }
            _ => by_intervals,
        }
    }

    pub fn has_data(&self, assertion: Assertion) -> bool {
        assertion.operands().iter().any(|operand| self.data_dependent.contains(operand))
    }

    /// Whether the assertion may guard the address of a load in the scan. Such a check must pass
    /// before the scan starts, or the scan would make the load first. No address that the scan
    /// reads depends on data.
    fn may_protect_a_load(&self, assertion: Assertion) -> bool {
        let address: &[u32] = match assertion.site.condition {
            Condition::NonNull | Condition::Aligned(_) | Condition::Indexes { .. } => &[0],
            Condition::Offsets(_) => &[0, 1],
            Condition::InObject => &[2],
            _ => return false,
        };
        self.block.is_some()
            && !address.iter().any(|&it| self.data_dependent.contains(&assertion.operand(it)))
    }

    /// Whether this is a check of a division whose divisor does not depend on data. The divisor
    /// alone then decides, unless it is -1.
    fn ignores_data(&self, assertion: Assertion) -> bool {
        matches!(assertion.site.condition, Condition::NonZero | Condition::QuotientFits)
            && !self.data_dependent.contains(&assertion.operand(1))
    }

    /// Intervals are signed, so an unsigned operand is required not to be negative. Each arm then
    /// requires of the ends what implies its condition for all values between them.
    fn settle_by_intervals(&mut self, assertion: Assertion) -> Result<(), Refusal> {
        let (first, second) = (assertion.operand(0), || assertion.operand(1));
        match assertion.site.condition {
            Condition::Fits(operation) => {
                let result = self.result(operation, first, second())?;
                self.note_twins(assertion, result.is_late);
            }
            Condition::FitsUnsigned(operation) => {
                let (a, b) = (self.within(first, (0, I64.1))?, self.within(second(), (0, I64.1))?);
                let greatest = range::of(first.bits(), false).1;
                self.apply(operation, a, b, (0, greatest.min(I64.1)))?;
            }
            Condition::NonZero => self.avoids(second(), 0)?,
            Condition::QuotientFits => self.avoids(second(), -1)?,
            Condition::NonNull => self.avoids(first, 0)?,
            Condition::Within { bounds, .. } => {
                _ = self.within(first, (bounds.0.max(I64.0), bounds.1.min(I64.1)))?
            }
            Condition::ShiftFits(_) => {
                let value = self.within(first, (0, I64.1))?;
                let count = self.within(second(), (0, (first.bits() - 1).into()))?;
                let greatest = range::of(first.bits(), true).1;
                if value.typical > greatest >> count.limits.0.max(1) {
                    return Err(DEPENDS_ON_DATA);
                }
                self.test_for(&[value, count]).require_room(value, count, first.bits());
            }
            Condition::Aligned(alignment) => self.stays_aligned(first, alignment)?,
            Condition::Indexes { may_be_end } => {
                let (index, count) =
                    (self.within(first, (0, I64.1))?, self.within(second(), (0, I64.1))?);
                self.require_order(index, count, may_be_end);
            }
            Condition::InObject => {
                let [size, offset, room] =
                    [1, 2, 3].map(|index| self.within(assertion.operand(index), (0, I64.1)));
                let end = self.apply(Arithmetic::Add, offset?, size?, I64)?;
                self.require_order(end, room?, true);
            }
            Condition::Offsets(offset) => {
                let base = self.within(first, (1, I64.1))?;
                let index =
                    self.within(second(), (if offset.index_is_signed { I64.0 } else { 0 }, I64.1))?;
                let bytes =
                    self.apply(Arithmetic::Multiply, index, self.constant(offset.scale), I64)?;
                self.test_for(&[base, bytes]).require_above_null(base, bytes);
                self.note_twins(assertion, base.is_late || bytes.is_late);
            }
            Condition::Converts(_)
            | Condition::Apart(_)
            | Condition::Disjoint
            | Condition::SameObject
            | Condition::Mutable
            | Condition::HasSignature(_)
            | Condition::NoToken { .. }
            | Condition::Holds => {
                return Err(DEPENDS_ON_DATA);
            }
        }
        // A check on data may have been left to the test of each block.
        if self.block.is_none() || !self.has_data(assertion) {
            self.guard.settled.insert(assertion.call);
        }
        Ok(())
    }

    fn within(&mut self, value: Value, allowed: (i128, i128)) -> Result<Interval, Refusal> {
        let x = self.of(value)?;
        let is_outside = |end: Value| {
            end.as_i64().is_some_and(|end| !(allowed.0..=allowed.1).contains(&end.into()))
        };
        let is_measured_negative = x.is_late && allowed.0 >= 0 && x.limits.0 < 0;
        if is_outside(x.low) || is_outside(x.high) || is_measured_negative {
            return Err(DEPENDS_ON_DATA);
        }
        Ok(self.confine(x, allowed))
    }

    /// Requires all of `less` to lie below all of `greater`.
    fn require_order(&mut self, less: Interval, greater: Interval, may_equal: bool) {
        let how = if may_equal { Comparison::AtMost } else { Comparison::Less };
        self.test_for(&[less, greater]).require_that(less.high, how, greater.low);
    }

    /// Lemma: follow the pointer back through phis and through offsets that are multiples of the
    /// alignment. If all ways end at aligned invariants, then by induction it is always aligned.
    fn stays_aligned(&mut self, pointer: Value, alignment: u64) -> Result<(), Refusal> {
        let (mut pending, mut seen, mut starts) = (vec![pointer], HashSet::new(), Vec::new());
        while let Some(pointer) = pending.pop() {
            let base = congruent_base(pointer, alignment);
            if self.guard.is_invariant(base) {
                starts.push(base);
            } else if !base.is(Opcode::Phi) {
                return Err("a pointer may lose its alignment");
            } else if seen.insert(base) {
                pending.extend(base.operands());
            }
        }
        for start in starts {
            if self.aligned.insert((start, alignment)) {
                self.require_of_invariants(Condition::Aligned(alignment), &[start]);
            }
        }
        Ok(())
    }

    fn avoids(&mut self, value: Value, bad: i128) -> Result<(), Refusal> {
        let x = self.of(value)?;
        if self.data_dependent.contains(&value) && (x.limits.0..=x.limits.1).contains(&bad) {
            return Err(DEPENDS_ON_DATA);
        }
        self.test_for(&[x]).avoid(x, bad);
        Ok(())
    }

    /// Notes that the assertion's twins do not wrap, so that the copy gets back the `nsw` or
    /// `inbounds` that the plain loop has.
    fn note_twins(&mut self, assertion: Assertion, is_late: bool) {
        if let Condition::Fits(_) | Condition::Offsets(_) = assertion.site.condition {
            let twins = assertion
                .twins(self.nest.unit)
                .into_iter()
                .filter(|&twin| self.nest.contains(twin));
            self.findings.exact_arithmetic.extend(twins.map(|twin| (twin, is_late)));
        }
    }
}
