//! Finds, for a value of the loop, an interval that holds it in every iteration.
//!
//! The intervals are of signed values, and a pointer counts as its address. Each rule requires
//! what it relies on, such as that a sum does not wrap. So if the test passes, then by induction
//! over the execution every value lies in its interval and no assertion fails.

mod block;
mod carried;
mod settle;
mod trips;

pub use block::{BlockData, Magnitude, ScannedTest};

use std::collections::{HashMap, HashSet};

use super::Refusal;
use super::guard::Guard;
use super::interval::{Calculator, I64, Interval, magnitude};
use super::nest::Nest;
use super::widen::is_extension;
use crate::condition::{Arithmetic, Range, range_of};
use crate::frontend::facts::Integer;
use crate::llvm::{Block, Builder, Effort, Opcode, Value};

/// Data of this size is never worth measuring.
const SMALL: i128 = 256;

/// What a copy of the loop may rely on.
#[derive(Default)]
pub struct Findings {
    /// Arithmetic that does not wrap, and whether that is known only after the scan.
    pub exact: Vec<(Value, bool)>,
    /// Conversions of indices that keep their value.
    pub lossless: Vec<Value>,
}

pub struct Ranges<'a> {
    nest: &'a Nest<'a>,
    pub guard: Guard<'a>,
    pub block: Option<BlockData>,
    pub findings: Findings,
    /// The values that depend on what the loop reads.
    pub data: HashSet<Value>,
    /// Those that do not, but depend on a value for which there is no rule.
    underived: HashSet<Value>,
    /// How many iterations a sum of data is guessed to run for.
    typical_trips: i128,
    /// None while a value is being worked on.
    known: HashMap<Value, Option<Result<Interval, Refusal>>>,
    results: HashMap<(Arithmetic, Value, Value), Result<Interval, Refusal>>,
    steps: HashMap<Block, Interval>,
}

impl<'a> Ranges<'a> {
    pub fn new(guard: Guard<'a>, typical_trips: i128) -> Self {
        let nest = guard.nest;
        let reads = nest
            .instructions()
            .filter(|&value| value.is(Opcode::Load) && !guard.is_invariant(value));
        Self {
            nest,
            data: nest.dependents(reads),
            guard,
            block: None,
            findings: Findings::default(),
            underived: HashSet::new(),
            typical_trips,
            known: HashMap::new(),
            results: HashMap::new(),
            steps: HashMap::new(),
        }
    }

    /// Works in the first test that has all of `inputs`.
    fn calculator(&mut self, inputs: &[Interval]) -> Calculator<'_> {
        match self.block.as_mut().filter(|_| inputs.iter().any(|input| input.is_late)) {
            Some(block) => Calculator { test: &mut block.test, is_late: true },
            None => Calculator { test: &mut self.guard.test, is_late: false },
        }
    }

    fn fixed(&self, limits: Range) -> Interval {
        Interval::fixed(&self.guard.test.builder(), limits)
    }

    fn constant(&self, number: impl Into<i128>) -> Interval {
        let number = number.into();
        self.fixed((number, number))
    }

    fn apply(
        &mut self,
        operation: Arithmetic,
        a: Interval,
        b: Interval,
        allowed: Range,
    ) -> Result<Interval, Refusal> {
        self.calculator(&[a, b]).apply(operation, a, b, allowed)
    }

    fn confine(&mut self, x: Interval, allowed: Range) -> Interval {
        self.calculator(&[x]).confine(x, allowed)
    }

    /// Like `confine`, but fails if the test has little chance.
    fn fit(&mut self, x: Interval, allowed: Range) -> Result<Interval, Refusal> {
        self.apply(Arithmetic::Add, x, self.constant(0), allowed)
    }

    fn union(&mut self, a: Interval, b: Interval) -> Interval {
        self.calculator(&[a, b]).union(a, b)
    }

    pub fn of(&mut self, value: Value) -> Result<Interval, Refusal> {
        if let Some(known) = self.known.get(&value) {
            return known.unwrap_or(Err(
                "a value depends on earlier iterations in a way that has no bound",
            ));
        }
        self.known.insert(value, None);
        let interval = self.work_out(value);
        self.known.insert(value, Some(interval));
        interval
    }

    /// Like `of`, but sure to be derived from the counters: the address then has its stride.
    pub fn of_address(&mut self, address: Value) -> Result<Interval, Refusal> {
        let interval = self.of(address)?;
        if self.underived.contains(&address) { Err("an index may wrap") } else { Ok(interval) }
    }

    /// Requires that no index wraps, so that the copy can compute it in 64 bits.
    pub fn require_exact_indices(&mut self) {
        for index in self.nest.instructions().filter(|&value| is_extension(value)) {
            if !self.data.contains(&index) && !self.guard.is_invariant(index) {
                // One for which there is no rule just stays as it is.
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
                limits => point(&self.guard.test.builder(), before, limits),
            });
        }
        if !self.data.contains(&value) {
            let derived = self.derive(value, own);
            if derived.is_err() {
                self.underived.extend(self.nest.dependents([value]));
            } else if is_extension(value) || value.is(Opcode::Trunc) {
                self.findings.lossless.push(value);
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

    /// What LLVM knows of an instruction of the loop.
    fn limits(&self, value: Value, is_signed: bool) -> Range {
        let own = range_of(Integer { bits: value.bits().clamp(1, 64), is_signed });
        match value.ty().is_integer() {
            true => self
                .nest
                .unit
                .range(value, value.block().terminator(), is_signed, Effort::Branches)
                .unwrap_or(own),
            false => I64,
        }
    }

    /// A value for which there is no rule: measured if a scan can, or else anything in its range.
    fn opaque(&mut self, value: Value, is_signed: bool) -> Result<Interval, Refusal> {
        let limits = self.limits(value, is_signed);
        let is_wide = value.ty().is_integer() && magnitude(limits) > SMALL;
        let scan = self.block.as_mut().filter(|block| is_wide && !block.serial.contains(&value));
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

    fn derive(&mut self, value: Value, own: Range) -> Result<Interval, Refusal> {
        const NO_RULE: Refusal = "it checks a value that has no bound";
        let (first, second) = (value.operand(0), || value.operand(1));
        let is_data = self.data.contains(&value);
        if let Some((operation, right)) = as_arithmetic(value) {
            let interval = self.result(operation, first, right)?;
            self.findings.exact.push((value, interval.is_late));
            return Ok(interval);
        }
        match value.opcode().ok_or(NO_RULE)? {
            Opcode::SExt => self.of(first),
            Opcode::Freeze | Opcode::PtrToInt if !is_data => {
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
                Ok(self.calculator(&[a, b]).extreme(value.calls_intrinsic("smax"), a, b))
            }
            Opcode::Call if value.calls_intrinsic("abs") => {
                let (x, negated) =
                    (self.of(first)?, self.result(Arithmetic::Subtract, first.ty().zero(), first)?);
                let (either, zero) = (self.union(x, negated), self.constant(0));
                Ok(self.calculator(&[either]).extreme(true, either, zero))
            }
            _ => Err(NO_RULE),
        }
    }

    /// A shift right or a division by an invariant.
    fn shrunk(&mut self, value: Value) -> Option<Result<Interval, Refusal>> {
        let (opcode, dividend, by) = (value.opcode()?, value.operand(0), value.operand(1));
        let is_shift = matches!(opcode, Opcode::AShr | Opcode::LShr);
        let is_unsigned = matches!(opcode, Opcode::LShr | Opcode::UDiv);
        let may_be_negative = self.data.contains(&dividend) && self.limits(dividend, true).0 < 0;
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
            let (by, builder) = (self.guard.value_of(by), self.guard.test.builder());
            let by = builder.resize(by, x.low.ty(), false);
            let by = if is_shift { builder.and(by, by.ty().constant(63)) } else { by };
            Ok(self.calculator(&[x]).shrink(
                if is_shift { Opcode::AShr } else { Opcode::SDiv },
                x,
                by,
            ))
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

    /// The values that a select, or a phi that joins branches, can take.
    fn choices(&self, value: Value) -> Vec<Value> {
        if value.is(Opcode::Phi) {
            return value.operands().collect();
        }
        let condition = value.operand(0);
        let never_fails = self.nest.finder.assertion(condition).is_some()
            && self.nest.contains(condition)
            && self.guard.is_invariant(condition);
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

/// The signed values of its type.
fn values_of(value: Value) -> Result<Range, Refusal> {
    match value.bits() {
        bits @ 1..=64 if value.ty().is_integer() => Ok(range_of(Integer { bits, is_signed: true })),
        _ if value.ty().is_plain_pointer() => Ok(I64),
        _ => Err("it checks a value that is no integer of up to 64 bits"),
    }
}

fn point(builder: &Builder, value: Value, limits: Range) -> Interval {
    let wide = builder.integer_type(64);
    let end = match value.ty().is_integer() {
        true => builder.resize(value, wide, true),
        false => builder.cast(Opcode::PtrToInt, value, wide),
    };
    Interval::between(end, end, limits)
}

/// The instruction as an operation on its first operand and another value.
pub fn as_arithmetic(value: Value) -> Option<(Arithmetic, Value)> {
    let operation = match value.opcode()? {
        Opcode::Add => Arithmetic::Add,
        Opcode::Or if value.is_disjoint_or() => Arithmetic::Add,
        Opcode::Sub => Arithmetic::Subtract,
        Opcode::Mul => Arithmetic::Multiply,
        Opcode::Shl => {
            let count = u32::try_from(value.operand(1).as_i64()?)
                .ok()
                .filter(|&count| count + 1 < value.bits())?;
            return Some((Arithmetic::Multiply, value.ty().power_of_two(count)));
        }
        _ => return None,
    };
    Some((operation, value.operand(1)))
}
