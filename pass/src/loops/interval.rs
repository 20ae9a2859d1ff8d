//! Interval arithmetic whose ends are computed at run time, as `i64`.

use super::Refusal;
use super::guard::Test;
use crate::condition::{Arithmetic, Range};
use crate::llvm::{Builder, IntPredicate, Opcode, Value};

pub const I64: Range = (i64::MIN as i128, i64::MAX as i128);

/// What an unknown is guessed to be, to judge whether a test has any chance of passing.
pub const TYPICAL_UNKNOWN: i128 = 1 << 7;

#[derive(Clone, Copy)]
pub struct Interval {
    pub low: Value,
    pub high: Value,
    /// Where the ends lie, if all that was required for them holds.
    pub limits: Range,
    /// A guess at the larger magnitude of the two ends.
    pub typical: i128,
    /// The ends exist only once a block has been scanned.
    pub is_late: bool,
}

impl Interval {
    pub fn fixed(builder: &Builder, limits: Range) -> Self {
        let [low, high] = [limits.0, limits.1].map(|end| builder.integer_type(64).constant(end));
        Self { low, high, limits, typical: magnitude(limits), is_late: false }
    }

    pub fn between(low: Value, high: Value, limits: Range) -> Self {
        Self { low, high, limits, typical: magnitude(limits).min(TYPICAL_UNKNOWN), is_late: false }
    }

    pub fn late(self) -> Self {
        Self { is_late: true, ..self }
    }
}

pub fn magnitude(range: Range) -> i128 {
    range.0.abs().max(range.1.abs())
}

/// Does arithmetic on intervals in one test, and requires there that no end overflows.
pub struct Calculator<'a> {
    pub test: &'a mut Test,
    pub is_late: bool,
}

impl Calculator<'_> {
    fn interval(&self, low: Value, high: Value, limits: Range, typical: i128) -> Interval {
        Interval { low, high, limits, typical, is_late: self.is_late }
    }

    /// The interval of the exact result, which is required to lie in `allowed`.
    pub fn apply(
        &mut self,
        operation: Arithmetic,
        a: Interval,
        b: Interval,
        allowed: Range,
    ) -> Result<Interval, Refusal> {
        let typical = match operation {
            Arithmetic::Multiply => a.typical.saturating_mul(b.typical),
            Arithmetic::Add | Arithmetic::Subtract => a.typical + b.typical,
        };
        let limits =
            operation.range(a.limits, b.limits).expect("an i128 holds the product of two i64");
        let typical = typical.min(magnitude(limits));
        let is_certain = allowed.0 <= limits.0 && limits.1 <= allowed.1;
        if typical > allowed.1 && !is_certain {
            return Err("its values are too large for a quick test to pass");
        }

        let may_overflow = limits.0 < I64.0 || limits.1 > I64.1;
        let mut corners = match operation {
            Arithmetic::Add => vec![(a.low, b.low), (a.high, b.high)],
            Arithmetic::Subtract => vec![(a.low, b.high), (a.high, b.low)],
            Arithmetic::Multiply if a.limits.0 >= 0 && b.limits.0 >= 0 => {
                vec![(a.low, b.low), (a.high, b.high)]
            }
            Arithmetic::Multiply if b.limits.0 >= 0 && b.low == b.high => {
                vec![(a.low, b.low), (a.high, b.low)]
            }
            Arithmetic::Multiply => {
                vec![(a.low, b.low), (a.low, b.high), (a.high, b.low), (a.high, b.high)]
            }
        };
        let is_ordered = corners.len() == 2;
        corners.dedup();
        let ends: Vec<Value> =
            corners.into_iter().map(|(x, y)| self.exactly(operation, x, y, may_overflow)).collect();
        let (low, high) = match is_ordered {
            true => (ends[0], ends[ends.len() - 1]),
            false => (self.least(&ends), self.greatest(&ends)),
        };
        let limits = (limits.0.clamp(I64.0, I64.1), limits.1.clamp(I64.0, I64.1));
        Ok(self.confine(self.interval(low, high, limits, typical), allowed))
    }

    fn exactly(&mut self, operation: Arithmetic, x: Value, y: Value, may_overflow: bool) -> Value {
        let builder = self.test.builder();
        if !may_overflow {
            return builder.binary(operation.opcode(), x, y);
        }
        let pair = operation.with_overflow(&builder, true, x, y);
        self.test.require(builder.not(builder.extract(pair, 1)));
        builder.extract(pair, 0)
    }

    /// Requires the interval to lie in `allowed`.
    pub fn confine(&mut self, x: Interval, allowed: Range) -> Interval {
        let builder = self.test.builder();
        let ty = x.low.ty();
        if x.limits.0 < allowed.0 {
            self.test.require(builder.compare(IntPredicate::SGE, x.low, ty.constant(allowed.0)));
        }
        if x.limits.1 > allowed.1 {
            self.test.require(builder.compare(IntPredicate::SLE, x.high, ty.constant(allowed.1)));
        }
        let limits =
            (x.limits.0.clamp(allowed.0, allowed.1), x.limits.1.clamp(allowed.0, allowed.1));
        Interval { limits, typical: x.typical.min(magnitude(limits)), ..x }
    }

    pub fn union(&self, a: Interval, b: Interval) -> Interval {
        let low = if a.limits.1 <= b.limits.0 { a.low } else { self.least(&[a.low, b.low]) };
        let high = if a.limits.1 <= b.limits.0 { b.high } else { self.greatest(&[a.high, b.high]) };
        let limits = (a.limits.0.min(b.limits.0), a.limits.1.max(b.limits.1));
        self.interval(low, high, limits, a.typical.max(b.typical))
    }

    /// The interval of `max(a, b)`, or of `min(a, b)`.
    pub fn extreme(&self, is_max: bool, a: Interval, b: Interval) -> Interval {
        let pick = if is_max { Self::greatest } else { Self::least };
        let choose = if is_max { i128::max } else { i128::min };
        let limits = (choose(a.limits.0, b.limits.0), choose(a.limits.1, b.limits.1));
        let typical = a.typical.max(b.typical).min(magnitude(limits));
        self.interval(pick(self, &[a.low, b.low]), pick(self, &[a.high, b.high]), limits, typical)
    }

    /// An arithmetic shift right by a count in 0..64, or a division by a positive number. Both
    /// keep the order, and move each end towards zero.
    pub fn shrink(&self, opcode: Opcode, x: Interval, by: Value) -> Interval {
        let builder = self.test.builder();
        let shrunk = |end: i128| match (opcode, by.as_i64()) {
            (Opcode::AShr, Some(count)) => end >> count,
            (_, Some(divisor)) => end / i128::from(divisor),
            (_, None) => end,
        };
        let mut limits = (shrunk(x.limits.0), shrunk(x.limits.1));
        if by.as_i64().is_none() {
            limits = (limits.0.min(0), limits.1.max(0));
        }
        let [low, high] = [x.low, x.high].map(|end| builder.binary(opcode, end, by));
        self.interval(low, high, limits, shrunk(x.typical).max(1))
    }

    fn least(&self, values: &[Value]) -> Value {
        self.fold(IntPredicate::SLT, values)
    }

    fn greatest(&self, values: &[Value]) -> Value {
        self.fold(IntPredicate::SGT, values)
    }

    fn fold(&self, beats: IntPredicate, values: &[Value]) -> Value {
        let builder = self.test.builder();
        let better = |best, next| {
            if best == next {
                best
            } else {
                builder.select(builder.compare(beats, next, best), next, best)
            }
        };
        values.iter().copied().reduce(better).expect("there is a value")
    }
}
