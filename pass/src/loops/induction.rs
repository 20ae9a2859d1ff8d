//! Recognises counters, by their shape alone.
//!
//! LLVM's scalar evolution cannot serve here. It needs `nsw`, which a checked operation lacks, and
//! a bound that is not reloaded after each assertion. Nothing here says that a value does not wrap:
//! `ranges` makes that part of the test.

use std::collections::HashMap;

use obcheck_logic::trips::{self, Counter, Link, Relation};

use super::nest::{Loop, Nest};
use crate::condition::{Arithmetic, arithmetic};
use crate::llvm::{IntPredicate, Opcode, Value};

/// The exit test of a counted loop.
pub struct ExitTest {
    pub counter: Counter,
    pub phi: Value,
    /// The value that is compared with the bound. It is computed from the phi.
    pub tested: Value,
    pub bound: Value,
    /// Whether the branch depends on this test alone.
    pub is_sole: bool,
}

/// The tests that every iteration makes, the latch's first. The loop ends when any of them fails.
pub fn exit_tests(nest: &Nest, counted: &Loop) -> Vec<ExitTest> {
    let mut tests = Vec::new();
    for block in counted.exiting() {
        let stay = block.successors().find(|next| counted.blocks.contains(next));
        let Some((condition, stays_if)) = stay.and_then(|stay| block.condition_for(stay)) else {
            continue;
        };
        let is_every_time = nest.unit.loop_of(block) == Some(counted.header)
            && (block == counted.latch
                || nest.unit.dominates(block.terminator(), counted.latch.terminator()));
        for (term, is_true) in condition.conjuncts(stays_if).into_iter().filter(|_| is_every_time) {
            let Some(predicate) = term.predicate() else { continue };
            let (left, right) = (term.operand(0), term.operand(1));
            for (tested, bound, is_left) in [(left, right, true), (right, left, false)] {
                let Some((phi, to_tested)) = links_to(counted, tested) else { continue };
                let (to_next, relation) =
                    (to_next(counted, phi), relation(predicate, is_true, is_left));
                if let Some(((to_next, relation), bits)) = to_next.zip(relation).zip(width(phi)) {
                    let counter = Counter { bits, to_next, to_tested, relation };
                    tests.push(ExitTest {
                        counter,
                        phi,
                        tested,
                        bound,
                        is_sole: term == condition,
                    });
                }
            }
        }
    }
    tests.reverse();
    tests
}

/// What a comparison with the value `is_true` says of its left side, or of its right.
fn relation(predicate: IntPredicate, is_true: bool, is_left: bool) -> Option<Relation> {
    use IntPredicate::*;
    if matches!(predicate, EQ | NE) {
        return ((predicate == NE) == is_true).then_some(Relation::Unequal);
    }
    // The opposite of `<` is `>=`.
    let or_equal = matches!(predicate, SLE | SGE | ULE | UGE) == is_true;
    let is_signed = matches!(predicate, SLT | SLE | SGT | SGE);
    Some(match matches!(predicate, SLT | SLE | ULT | ULE) == (is_true == is_left) {
        true => Relation::Below { or_equal, is_signed },
        false => Relation::Above { or_equal, is_signed },
    })
}

/// Returns the width of an integer of up to 64 bits, or of a pointer. Any pointer counts as 64
/// bits, which is safe because there is no rule for the offsets of a narrower one.
pub fn width(value: Value) -> Option<u32> {
    match value.ty().is_plain_pointer() {
        true => Some(64),
        false => Some(value.bits()).filter(|&bits| value.ty().is_integer() && bits <= 64),
    }
}

/// The constant by which a phi of the loop's header changes each time round, unless it wraps.
pub fn step(counted: &Loop, phi: Value) -> Option<i64> {
    to_next(counted, phi).and_then(|links| trips::offset(&links).try_into().ok())
}

/// The same, for a phi that is never converted on its way round. Its step then holds even if it wraps.
pub fn wrapping_step(counted: &Loop, phi: Value) -> Option<i64> {
    let only_adds = to_next(counted, phi)?.iter().all(|link| matches!(link, Link::Add { .. }));
    step(counted, phi).filter(|_| only_adds)
}

fn to_next(counted: &Loop, phi: Value) -> Option<Vec<Link>> {
    let is_carried = phi.is(Opcode::Phi) && phi.block() == counted.header;
    let (base, links) =
        is_carried.then(|| links_to(counted, phi.incoming_from(counted.latch)))??;
    (base == phi && trips::offset(&links) != 0).then_some(links)
}

/// Follows a value back through conversions and additions of constants to a phi. Returns the phi,
/// and those steps in the order in which they run.
fn links_to(counted: &Loop, mut value: Value) -> Option<(Value, Vec<Link>)> {
    const LONGEST_CHAIN: usize = 16;
    let mut links = Vec::new();
    while !value.is(Opcode::Phi) && links.len() < LONGEST_CHAIN {
        let bits = width(value)?;
        let add = |constant: i64| Link::Add { constant: constant.into(), bits };
        links.push(match value.opcode().filter(|_| counted.blocks.contains(&value.block()))? {
            Opcode::SExt => Link::SignExtend,
            Opcode::ZExt => Link::ZeroExtend,
            Opcode::Trunc => Link::Truncate { bits },
            Opcode::Add => add(value.operand(1).as_i64()?),
            Opcode::GetElementPtr => add(value.offset_terms().filter(|it| it.1.is_empty())?.0),
            _ => return None,
        });
        value = value.operand(0);
    }
    links.reverse();
    Some((value, links))
}

/// Whether this turns a narrower index into a 64-bit one, in any of LLVM's ways.
pub fn is_extension(value: Value) -> bool {
    let by = || value.operand(1).as_i64();
    value.bits() == 64
        && value.ty().is_integer()
        && match value.opcode() {
            Some(Opcode::SExt | Opcode::ZExt) => value.operand(0).bits() == 32,
            Some(Opcode::AShr) => by().is_some_and(|count| (28..=32).contains(&count)),
            Some(Opcode::And) => by() == Some(u32::MAX.into()),
            _ => false,
        }
}

/// Finds the constant by which an integer or an address changes from one iteration to the next.
///
/// Lemma: if nothing on the way from the counters wraps, each of these operations turns arithmetic
/// sequences into another one. For a shift right, that needs a stride that it divides exactly.
pub struct Strides<'a> {
    counted: &'a Loop,
    is_invariant: Box<dyn Fn(Value) -> bool + 'a>,
    known: HashMap<Value, Option<i64>>,
}

impl<'a> Strides<'a> {
    pub fn new(counted: &'a Loop, is_invariant: impl Fn(Value) -> bool + 'a) -> Self {
        Self { counted, is_invariant: Box::new(is_invariant), known: HashMap::new() }
    }

    pub fn of(&mut self, value: Value) -> Option<i64> {
        if (self.is_invariant)(value) || !self.counted.blocks.contains(&value.block()) {
            return Some(0);
        }
        let stride = self.known.get(&value).copied().unwrap_or_else(|| self.work_out(value));
        self.known.insert(value, stride);
        stride
    }

    fn work_out(&mut self, value: Value) -> Option<i64> {
        let first = || value.operand(0);
        if let Some((operation, right)) = arithmetic::of(value) {
            let left = self.of(first())?;
            return match operation {
                Arithmetic::Add => left.checked_add(self.of(right)?),
                Arithmetic::Subtract => left.checked_sub(self.of(right)?),
                Arithmetic::Multiply if left == 0 && self.of(right) == Some(0) => Some(0),
                Arithmetic::Multiply => left.checked_mul(right.as_i64()?),
            };
        }
        match value.opcode()? {
            Opcode::Phi => step(self.counted, value),
            Opcode::SExt | Opcode::ZExt | Opcode::Trunc => self.of(first()),
            Opcode::And if is_extension(value) => self.of(first()),
            Opcode::Xor if value.operand(1).as_i64() == Some(-1) => self.of(first())?.checked_neg(),
            Opcode::AShr => {
                let count = value.operand(1).as_i64().filter(|count| (0..64).contains(count))?;
                let stride = self.of(first())?;
                (i64::from(stride.trailing_zeros()) >= count).then(|| stride >> count)
            }
            Opcode::GetElementPtr => {
                let (base, mut terms) = (self.of(first())?, value.offset_terms()?.1.into_iter());
                terms.try_fold(base, |sum, (index, scale)| {
                    sum.checked_add(self.of(index)?.checked_mul(scale)?)
                })
            }
            _ => None,
        }
    }
}
