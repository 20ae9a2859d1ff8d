//! Sorts what one iteration hands to the next into counters, totals and delayed values.

use std::collections::{HashMap, HashSet};

use obcheck_logic::Refusal;

use super::body::{Body, UNFIT};
use crate::llvm::{Builder, Opcode, Type, Value};
use crate::loops::guard::Guard;
use crate::loops::induction::wrapping_step;

/// A value may be passed on through this many phis.
const LONGEST_DELAY: usize = 8;

/// The operation of a total. Each is associative and commutative.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fold {
    Binary(Opcode, &'static str),
    Extreme(&'static str),
}

impl Fold {
    pub const SUM: Self = Self::Binary(Opcode::Add, "add");

    fn of(instruction: Value) -> Option<Self> {
        match instruction.opcode()? {
            Opcode::Add | Opcode::Sub => Some(Self::SUM),
            Opcode::And => Some(Self::Binary(Opcode::And, "and")),
            Opcode::Or => Some(Self::Binary(Opcode::Or, "or")),
            Opcode::Xor => Some(Self::Binary(Opcode::Xor, "xor")),
            _ => (["smin", "smax", "umin", "umax"].into_iter())
                .find(|name| instruction.calls_intrinsic(name))
                .map(Self::Extreme),
        }
    }

    pub fn identity(self, ty: Type) -> Value {
        match self {
            Self::Binary(Opcode::And, _) | Self::Extreme("umin") => ty.constant(-1),
            Self::Extreme("smin") => ty.signed_max(),
            Self::Extreme("smax") => ty.signed_min(),
            Self::Binary(..) | Self::Extreme(_) => ty.zero(),
        }
    }

    pub fn apply(self, builder: &Builder, left: Value, right: Value) -> Value {
        match self {
            Self::Binary(opcode, _) => builder.binary(opcode, left, right),
            Self::Extreme(name) => {
                builder.intrinsic(&format!("llvm.{name}"), &[left.ty()], &[left, right])
            }
        }
    }

    pub fn across_lanes(self, builder: &Builder, vector: Value) -> Value {
        let (Self::Binary(_, name) | Self::Extreme(name)) = self;
        builder.intrinsic(&format!("llvm.vector.reduce.{name}"), &[vector.ty()], &[vector])
    }
}

/// A phi whose next value is `fold(phi, term)`, where the term depends on no total.
pub struct Total {
    pub phi: Value,
    pub fold: Fold,
    pub term: Value,
    /// The values that depend on the phi.
    pub family: HashSet<Value>,
}

pub struct Carried {
    /// Each counter with its step.
    pub counters: HashMap<Value, i64>,
    pub totals: Vec<Total>,
    /// The phis that only pass on a value of the iteration before, such as an element that LLVM has
    /// spared a second load. That value depends on no total, and on no phi that is later in the list.
    pub delayed: Vec<Value>,
}

impl Carried {
    pub fn new(body: &Body, guard: &Guard) -> Result<Self, Refusal> {
        let (nest, only) = (body.nest, body.nest.outermost());
        let (mut counters, mut others) = (HashMap::new(), Vec::new());
        for phi in only.header.phis().filter(|&phi| !guard.is_invariant(phi)) {
            match wrapping_step(only, phi) {
                Some(step) => _ = counters.insert(phi, step),
                None => others.push(phi),
            }
        }
        let mut delayed = Vec::new();
        for _ in 0..LONGEST_DELAY {
            let unsettled = nest.dependents(others.iter().copied());
            let is_delayed = |phi: &mut Value| !unsettled.contains(&phi.incoming_from(only.latch));
            delayed.extend(others.extract_if(.., is_delayed));
        }
        let tainted = nest.dependents(others.iter().copied());
        if tainted.iter().any(|it| it.next().is_none() || it.is(Opcode::Store)) {
            return Err(UNFIT);
        }
        let total = |phi: Value| {
            let family = nest.dependents([phi]);
            let fold = nest.instructions().filter(|it| family.contains(it)).find_map(Fold::of);
            let fold = fold.filter(|_| phi.ty().is_integer()).ok_or(UNFIT)?;
            let terms = HashMap::from([(phi, fold.identity(phi.ty()))]);
            let term = Chain { body, fold, tainted: &tainted, terms }
                .term(phi.incoming_from(only.latch))?;
            Ok(Total { phi, fold, term, family })
        };
        Ok(Self {
            counters,
            delayed,
            totals: others.into_iter().map(total).collect::<Result<_, _>>()?,
        })
    }

    /// The phis whose values do not follow from the number of iterations.
    pub fn variables(&self) -> impl Iterator<Item = Value> {
        self.totals.iter().map(|total| total.phi).chain(self.delayed.iter().copied())
    }

    pub fn total(&self, phi: Value) -> Option<&Total> {
        self.totals.iter().find(|total| total.phi == phi)
    }
}

/// The ways from the phi of a total to its next value.
struct Chain<'a> {
    body: &'a Body<'a>,
    fold: Fold,
    /// The values that depend on any total.
    tainted: &'a HashSet<Value>,
    terms: HashMap<Value, Value>,
}

impl Chain<'_> {
    /// Drafts what `value` would be if the total so far were the identity.
    ///
    /// Lemma: `value` is then `fold(phi, term)`. By induction that holds if each step either applies
    /// the fold to an operand that depends on no total, or chooses by a condition that depends on none.
    fn term(&mut self, value: Value) -> Result<Value, Refusal> {
        let value = self.body.resolve(value);
        if let Some(&term) = self.terms.get(&value) {
            return Ok(term);
        } else if !self.tainted.contains(&value) && !self.body.is_drafted(value) {
            return Err(UNFIT);
        }
        let mut operands: Vec<Value> = value.operands().collect();
        let is_free = |index: usize| !self.tainted.contains(&operands[index]);
        let onward = match Fold::of(value) == Some(self.fold) {
            false if value.is(Opcode::Select) && is_free(0) => 1..3,
            true if is_free(1) => 0..1,
            true if is_free(0) && !value.is(Opcode::Sub) => 1..2,
            _ => return Err(UNFIT),
        };
        for operand in &mut operands[onward] {
            *operand = self.term(*operand)?;
        }
        let term = match operands[..] {
            [zero, other] | [other, zero] if value.is(Opcode::Add) && zero.is_zero() => other,
            _ => self.body.builder().copy_without_promises(value, &operands),
        };
        self.terms.insert(value, term);
        Ok(term)
    }
}
