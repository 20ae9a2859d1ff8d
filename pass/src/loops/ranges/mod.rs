//! Finds, for a value of the loop, an interval that holds it in every iteration.
//!
//! The intervals are of signed values, and a pointer counts as its address. Each rule requires
//! what it relies on, such as that a sum does not wrap. So if the test passes, then by induction
//! over the execution every value lies in its interval and no assertion fails.
//!
//! The rules take arithmetic to wrap, so they need no `nsw` and hold under every semantic. They say
//! nothing of a value that is poison, which no check's operand is before the first violation.

mod block;
mod carried;
mod settle;
mod trips;

pub use block::BlockData;

use std::collections::{HashMap, HashSet};

use obcheck_logic::Refusal;
use obcheck_logic::interval::Intervals;
use obcheck_logic::range::{self, magnitude};

use super::guard::Guard;
use super::induction::{is_extension, width};
use super::nest::Nest;
use super::opaque;
use super::test::{I64, Interval, Test};
use crate::condition::{Arithmetic, Range, arithmetic};
use crate::llvm::{Block, Effort, Opcode, Value};

const NOT_A_SUM: Refusal = "a value depends on earlier iterations in a way that has no bound";

/// Data whose magnitude is at most this is never worth measuring.
const SMALL: i128 = 256;

/// What a copy of the loop may rely on.
#[derive(Default)]
pub struct Findings {
    /// The arithmetic that does not wrap, each with a flag that says whether only the scan shows
    /// that.
    pub exact_arithmetic: Vec<(Value, bool)>,
    /// The conversions of indices that keep their value.
    pub lossless_conversions: Vec<Value>,
}

pub struct Ranges<'a> {
    nest: &'a Nest<'a>,
    pub guard: Guard<'a>,
    pub block: Option<BlockData>,
    pub findings: Findings,
    /// The values that depend on what the loop reads.
    pub data_dependent: HashSet<Value>,
    /// The values that do not depend on data, but on a value for which there is no rule.
    underived: HashSet<Value>,
    /// How many iterations a sum of data is guessed to run for.
    typical_trips: i128,
    /// The interval of each value that has been asked for. It is None while it is being worked out.
    intervals: HashMap<Value, Option<Result<Interval, Refusal>>>,
    results: HashMap<(Arithmetic, Value, Value), Result<Interval, Refusal>>,
    /// For a value and a phi, the interval of their difference.
    changes: HashMap<(Value, Value), Result<Interval, Refusal>>,
    steps: HashMap<Block, Result<Interval, Refusal>>,
    /// The pointers that have been required to be aligned.
    aligned: HashSet<(Value, u64)>,
}

impl<'a> Ranges<'a> {
    pub fn new(guard: Guard<'a>, typical_trips: i128) -> Self {
        let nest = guard.nest;
        let reads = nest
            .instructions()
            .filter(|&value| value.is(Opcode::Load) && !guard.is_invariant(value));
        Self {
            nest,
            data_dependent: nest.dependents(reads),
            guard,
            block: None,
            findings: Findings::default(),
            underived: HashSet::new(),
            typical_trips,
            intervals: HashMap::new(),
            results: HashMap::new(),
            changes: HashMap::new(),
            steps: HashMap::new(),
            aligned: HashSet::new(),
        }
    }

    /// Returns the earliest test at which all of `inputs` are known.
    fn test_for(&mut self, inputs: &[Interval]) -> &mut Test {
        match self.block.as_mut().filter(|_| inputs.iter().any(|input| input.is_late)) {
            Some(block) => &mut block.test,
            None => &mut self.guard.test,
        }
    }

    fn fixed(&self, limits: Range) -> Interval {
        self.guard.test.fixed(limits)
    }

    fn constant(&self, number: impl Into<i128>) -> Interval {
        self.guard.test.number(number.into())
    }

    fn apply(
        &mut self,
        operation: Arithmetic,
        a: Interval,
        b: Interval,
        allowed: Range,
    ) -> Result<Interval, Refusal> {
        self.test_for(&[a, b]).apply(operation, a, b, allowed)
    }

    fn confine(&mut self, x: Interval, allowed: Range) -> Interval {
        self.test_for(&[x]).confine(x, allowed)
    }

    fn fit(&mut self, x: Interval, allowed: Range) -> Result<Interval, Refusal> {
        self.test_for(&[x]).fit(x, allowed)
    }

    fn union(&mut self, a: Interval, b: Interval) -> Interval {
        self.test_for(&[a, b]).union(a, b)
    }

    pub fn of(&mut self, value: Value) -> Result<Interval, Refusal> {
        if let Some(known) = self.intervals.get(&value) {
            return known.unwrap_or(Err(NOT_A_SUM));
        }
        self.intervals.insert(value, None);
        let interval = self.work_out(value);
        self.intervals.insert(value, Some(interval));
        interval
    }

    /// Requires an invariant to lie in `allowed`, and lets all later rules count on that.
    fn restrict(&mut self, invariant: Value, allowed: Range) -> Result<Interval, Refusal> {
        let interval = self.of(invariant).map(|x| self.confine(x, allowed))?;
        self.intervals.insert(invariant, Some(Ok(interval)));
        Ok(interval)
    }

    /// Returns the interval of an address, and refuses unless it is derived from the counters. Only
    /// then is the address sure to keep its stride.
    pub fn of_address(&mut self, address: Value) -> Result<Interval, Refusal> {
        let interval = self.of(address)?;
        if self.underived.contains(&address) { Err("an index may wrap") } else { Ok(interval) }
    }

    /// Whether a value that has an interval got it from counters and invariants alone. Only such an
    /// interval holds after a violation too.
    pub fn is_exact(&self, value: Value) -> bool {
        !self.data_dependent.contains(&value) && !self.underived.contains(&value)
    }

    /// Requires that no index wraps, so that the copy can compute it in 64 bits.
    pub fn require_exact_indices(&mut self) {
        for index in self.nest.instructions().filter(|&value| is_extension(value)) {
            if !self.data_dependent.contains(&index) && !self.guard.is_invariant(index) {
                // An index for which there is no rule keeps its extension.
                _ = self.of(index);
            }
        }
    }

    fn work_out(&mut self, value: Value) -> Result<Interval, Refusal> {
        let own = values_of(value)?;
        if self.guard.is_invariant(value) {
            let before = self.guard.value_of(value);
            let entrance = self.nest.outermost().preheader.terminator();
            let effort = if self.nest.contains(value) || before != value {
                Effort::Operands
            } else {
                Effort::Branches
            };
            let limits = before
                .ty()
                .is_integer()
                .then(|| self.nest.unit.range(before, entrance, true, effort));
            return Ok(match limits.flatten().unwrap_or(own) {
                (only, same) if only == same => self.constant(only),
                limits => {
                    let test = &self.guard.test;
                    test.point(
                        opaque::hide(&self.nest.unit.module(), &test.builder(), before),
                        limits,
                    )
                }
            });
        }
        if !self.data_dependent.contains(&value) {
            let derived = self.derive(value, own);
            if derived.is_err() {
                self.underived.extend(self.nest.dependents([value]));
            } else if is_extension(value) || value.is(Opcode::Trunc) {
                self.findings.lossless_conversions.push(value);
            }
            // What LLVM knows is a last resort, and of no use if it is just the type's range.
            return derived.or_else(|reason| {
                Some(self.limits(value, true))
                    .filter(|&limits| magnitude(limits) < own.1 / 2)
                    .map(|limits| self.fixed(limits))
                    .ok_or(reason)
            });
        }
        let limits = self.limits(value, true);
        match (magnitude(limits) > SMALL).then(|| self.derive(value, own)) {
            Some(Ok(derived)) if derived.typical <= magnitude(limits) => Ok(derived),
            _ => self.opaque(value, true),
        }
    }

    /// What LLVM knows of an instruction of the loop. It is asked where the value is made, since a
    /// later assumption may hold only if a check in between has passed. Of any other value it is
    /// asked before the loop.
    pub fn limits(&self, value: Value, is_signed: bool) -> Range {
        if !value.ty().is_integer() {
            return I64;
        }
        let after = match self.nest.contains(value) {
            true => value.following().find(|next| !next.is(Opcode::Phi)),
            false => Some(self.nest.outermost().preheader.terminator()),
        };
        let known =
            after.and_then(|at| self.nest.unit.range(value, at, is_signed, Effort::Branches));
        known.unwrap_or(range::of(value.bits().min(64), is_signed))
    }

    /// Bounds a value for which there is no rule. A scan measures it if there is one, and otherwise
    /// it may be anything that LLVM cannot rule out.
    fn opaque(&mut self, value: Value, is_signed: bool) -> Result<Interval, Refusal> {
        let limits = self.limits(value, is_signed);
        let is_wide = value.ty().is_integer() && magnitude(limits) > SMALL;
        let scan = self
            .block
            .as_mut()
            .filter(|block| is_wide && !block.running_total_users.contains(&value));
        Ok(match scan {
            Some(block) if block.measures => block.measure(value, limits),
            Some(block) if is_signed && value.is(Opcode::FPToSI) && value.bits() >= 32 => {
                let limits = block.leave_headroom(value);
                self.fixed(limits).late()
            }
            _ => self.fixed(limits),
        })
    }

    /// The interval of `left operation right` in their type. An assertion and the instruction that
    /// it protects share it.
    fn result(
        &mut self,
        operation: Arithmetic,
        left: Value,
        right: Value,
    ) -> Result<Interval, Refusal> {
        if let Some(&known) = self.results.get(&(operation, left, right)) {
            return known;
        }
        let (a, b) = (self.of(left)?, self.of(right)?);
        let result = self.apply(operation, a, b, values_of(left)?);
        self.results.insert((operation, left, right), result);
        result
    }

    /// Each rule requires its instruction to give the exact number, and then bounds that. There is
    /// none for `freeze`, which may turn poison into a value outside the interval.
    fn derive(&mut self, value: Value, own: Range) -> Result<Interval, Refusal> {
        const NO_RULE: Refusal = "it checks a value that has no bound";
        let (first, second) = (value.operand(0), || value.operand(1));
        let is_data = self.data_dependent.contains(&value);
        if let Some((operation, right)) = arithmetic::of(value) {
            let interval = self.result(operation, first, right)?;
            self.findings.exact_arithmetic.push((value, interval.is_late));
            return Ok(interval);
        }
        match value.opcode().ok_or(NO_RULE)? {
            Opcode::SExt => self.of(first),
            Opcode::PtrToInt if !is_data && value.address_bits() == 64 => {
                self.of(first).map(|x| self.confine(x, own))
            }
            Opcode::ZExt if is_data && self.limits(first, true).0 < 0 => self.opaque(first, false),
            Opcode::ZExt => self.of(first).map(|x| self.confine(x, (0, I64.1))),
            Opcode::And if !is_data && is_extension(value) => {
                self.of(first).and_then(|x| self.fit(x, (0, u32::MAX.into())))
            }
            Opcode::Trunc => self.of(first).and_then(|x| self.fit(x, own)),
            Opcode::Xor if second().as_i64() == Some(-1) => self
                .of(first)
                .and_then(|x| self.apply(Arithmetic::Subtract, self.constant(-1), x, own)),
            Opcode::AShr | Opcode::LShr | Opcode::SDiv | Opcode::UDiv => {
                self.shrunk(value).ok_or(NO_RULE)?
            }
            Opcode::GetElementPtr => {
                let offset = self.offset_of(value)?;
                self.of(first).and_then(|base| self.apply(Arithmetic::Add, base, offset, I64))
            }
            Opcode::Phi if self.nest.carrier_of(value).is_some() => self.carried(value),
            Opcode::Phi | Opcode::Select => self.union_of(&self.choices(value), Self::of),
            Opcode::Call if value.calls_intrinsic("smax") || value.calls_intrinsic("smin") => {
                let (a, b) = (self.of(first)?, self.of(second())?);
                Ok(self.test_for(&[a, b]).extreme(value.calls_intrinsic("smax"), a, b))
            }
            Opcode::Call if value.calls_intrinsic("abs") => {
                let (x, negated) =
                    (self.of(first)?, self.result(Arithmetic::Subtract, first.ty().zero(), first)?);
                let (either, zero) = (self.union(x, negated), self.constant(0));
                Ok(self.test_for(&[either]).extreme(true, either, zero))
            }
            _ => Err(NO_RULE),
        }
    }

    /// Bounds a shift right or a division by an invariant. The unsigned forms agree with the signed
    /// ones if the dividend is required not to be negative.
    fn shrunk(&mut self, value: Value) -> Option<Result<Interval, Refusal>> {
        let (opcode, dividend, by) = (value.opcode()?, value.operand(0), value.operand(1));
        let is_shift = matches!(opcode, Opcode::AShr | Opcode::LShr);
        let is_unsigned = matches!(opcode, Opcode::LShr | Opcode::UDiv);
        let may_be_negative =
            self.data_dependent.contains(&dividend) && self.limits(dividend, true).0 < 0;
        let is_usable = if is_shift {
            self.guard.is_invariant(by)
        } else {
            by.as_i64().is_some_and(|by| by > 0)
        };
        (is_usable && !(is_unsigned && may_be_negative)).then(|| {
            let mut x = self.of(dividend)?;
            if is_unsigned {
                x = self.confine(x, (0, I64.1));
            }
            if let Some(divisor) = by.as_i64().filter(|_| !is_shift) {
                return Ok(self.test_for(&[x]).divide(x, divisor.into()));
            }
            let count = self.guard.value_of(by);
            let count = self.guard.test.word(count);
            Ok(self.test_for(&[x]).shift_right(x, count))
        })
    }

    /// The bytes that a GEP adds to its base.
    fn offset_of(&mut self, address: Value) -> Result<Interval, Refusal> {
        let (constant, terms) = address.offset_terms().ok_or("an address is too intricate")?;
        terms.into_iter().try_fold(self.constant(constant), |sum, (index, scale)| {
            let index = self.of(index)?;
            let term = self.apply(Arithmetic::Multiply, index, self.constant(scale), I64)?;
            if sum.limits == (0, 0) {
                Ok(term)
            } else {
                self.apply(Arithmetic::Add, sum, term, I64)
            }
        })
    }

    /// The values that a select, or a phi that joins branches, can take before the first violation.
    fn choices(&self, value: Value) -> Vec<Value> {
        if value.is(Opcode::Phi) {
            return value.operands().collect();
        }
        let condition = value.operand(0);
        let never_fails = self.nest.finder.assertion(condition).is_some()
            && self.nest.contains(condition)
            && self.guard.trusts_checks;
        value.operands().skip(if never_fails { 2 } else { 1 }).collect()
    }

    fn union_of(
        &mut self,
        values: &[Value],
        mut interval: impl FnMut(&mut Self, Value) -> Result<Interval, Refusal>,
    ) -> Result<Interval, Refusal> {
        let first = interval(self, values[0])?;
        values[1..].iter().try_fold(first, |so_far, &value| {
            interval(self, value).map(|next| self.union(so_far, next))
        })
    }
}

/// Returns the signed range of the value's type.
fn values_of(value: Value) -> Result<Range, Refusal> {
    let bits = width(value).ok_or("it checks a value that is no integer of up to 64 bits")?;
    Ok(range::of(bits, true))
}
