//! Makes it part of the test that an assertion holds in every iteration.

use super::{Ranges, ScannedTest};
use crate::assertion::Assertion;
use crate::condition::{Arithmetic, Condition, range_of};
use crate::frontend::facts::Integer;
use crate::llvm::{IntPredicate, Opcode, Value};
use crate::loops::Refusal;
use crate::loops::interval::{I64, Interval};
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
            let operands: Vec<Value> =
                operands.into_iter().map(|operand| self.guard.value_of(operand)).collect();
            let builder = self.guard.test.builder();
            let violated = builder.freeze(assertion.site.condition.violated(&builder, &operands));
            self.guard.test.require(builder.not(violated));
            self.note_twins(assertion, false);
        }
        others
    }

    pub fn settle(&mut self, assertion: Assertion<'a>) -> Result<(), Refusal> {
        let (condition, operands) = (assertion.site.condition, assertion.operands());
        if let Condition::HasSignature(_) = condition {
            return self.settle_by_intervals(assertion);
        }
        let has_data = operands.iter().any(|operand| self.data.contains(operand));
        let can_scan = self
            .block
            .as_ref()
            .is_some_and(|block| !operands.iter().any(|operand| block.serial.contains(operand)));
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

    /// Whether the divisor alone decides, as it does in all but one case.
    fn ignores_data(&self, assertion: Assertion) -> bool {
        matches!(assertion.site.condition, Condition::NonZero | Condition::QuotientFits)
            && !self.data.contains(&assertion.operand(1))
    }

    fn settle_by_intervals(&mut self, assertion: Assertion) -> Result<(), Refusal> {
        let (first, second) = (assertion.operand(0), || assertion.operand(1));
        match assertion.site.condition {
            Condition::Fits(operation) => {
                let result = self.result(operation, first, second())?;
                self.note_twins(assertion, result.is_late);
            }
            Condition::FitsUnsigned(operation) => {
                let (a, b) = (self.within(first, (0, I64.1))?, self.within(second(), (0, I64.1))?);
                let greatest = range_of(Integer { bits: first.bits(), is_signed: false }).1;
                self.apply(operation, a, b, (0, greatest.min(I64.1)))?;
            }
            Condition::NonZero => self.avoids(second(), 0)?,
            Condition::QuotientFits => self.avoids(second(), -1)?,
            Condition::NonNull => self.avoids(first, 0)?,
            Condition::Within { bounds, .. } => {
                _ = self.within(first, (bounds.0.max(I64.0), bounds.1.min(I64.1)))?
            }
            Condition::ShiftFits(_) => {
                // value << count <= MAX  <=>  value <= MAX >> count, which satisfies every rule.
                let value = self.within(first, (0, I64.1))?;
                let count = self.within(second(), (0, (first.bits() - 1).into()))?;
                let greatest = range_of(Integer { bits: first.bits(), is_signed: true }).1;
                if value.typical > greatest >> count.limits.0.max(1) {
                    return Err(DEPENDS_ON_DATA);
                }
                let test = self.calculator(&[value, count]).test;
                let (builder, ty) = (test.builder(), value.high.ty());
                let room =
                    builder.lshr(ty.constant(greatest), builder.and(count.high, ty.constant(63)));
                test.require(builder.compare(IntPredicate::SLE, value.high, room));
            }
            Condition::Aligned(alignment) => self.stays_aligned(first, alignment, 0)?,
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
                let result = self.apply(Arithmetic::Add, base, bytes, (1, I64.1))?;
                self.note_twins(assertion, result.is_late);
            }
            Condition::Converts(_)
            | Condition::Apart(_)
            | Condition::SameObject
            | Condition::Mutable
            | Condition::HasSignature(_)
            | Condition::Holds => {
                return Err(DEPENDS_ON_DATA);
            }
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
        let test = self.calculator(&[less, greater]).test;
        let predicate = if may_equal { IntPredicate::SLE } else { IntPredicate::SLT };
        test.require(test.builder().compare(predicate, less.high, greater.low));
    }

    /// A pointer that moves in multiples of the alignment needs only to start aligned.
    fn stays_aligned(
        &mut self,
        pointer: Value,
        alignment: u64,
        depth: usize,
    ) -> Result<(), Refusal> {
        let base = congruent_base(pointer, alignment);
        if self.guard.is_invariant(base) {
            let (base, builder) = (self.guard.value_of(base), self.guard.test.builder());
            self.guard
                .test
                .require(builder.not(Condition::Aligned(alignment).violated(&builder, &[base])));
            return Ok(());
        }
        if !base.is(Opcode::Phi) || depth == self.nest.loops.len() + 1 {
            return Err("a pointer may lose its alignment");
        }
        let mut others =
            base.operands().filter(|&incoming| congruent_base(incoming, alignment) != base);
        others.try_for_each(|incoming| self.stays_aligned(incoming, alignment, depth + 1))
    }

    fn avoids(&mut self, value: Value, bad: i128) -> Result<(), Refusal> {
        let x = self.of(value)?;
        if self.data.contains(&value) && (x.limits.0..=x.limits.1).contains(&bad) {
            return Err(DEPENDS_ON_DATA);
        }
        let test = self.calculator(&[x]).test;
        let (builder, bad) = (test.builder(), x.low.ty().constant(bad));
        test.require(builder.or(
            builder.compare(IntPredicate::SGT, x.low, bad),
            builder.compare(IntPredicate::SLT, x.high, bad),
        ));
        Ok(())
    }

    /// The copy gets back the `nsw` or `inbounds` that the plain loop has.
    fn note_twins(&mut self, assertion: Assertion, is_late: bool) {
        if let Condition::Fits(_) | Condition::Offsets(_) = assertion.site.condition {
            let twins = assertion
                .twins(self.nest.unit)
                .into_iter()
                .filter(|&twin| self.nest.contains(twin));
            self.findings.exact.extend(twins.map(|twin| (twin, is_late)));
        }
    }
}
