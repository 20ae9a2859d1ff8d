//! Recognises counters, by their shape alone.
//!
//! LLVM's scalar evolution cannot serve here. It needs `nsw`, which a checked operation lacks, and
//! a bound that is not reloaded after each assertion. Nothing here says that a value does not wrap:
//! `ranges` makes that part of the test.

use super::nest::{Loop, Nest};
use super::ranges::as_arithmetic;
use super::widen::is_extension;
use crate::condition::Arithmetic;
use crate::llvm::{IntPredicate, Opcode, Value};

/// The exit test of a counted loop. It goes on while `counter predicate bound`.
pub struct ExitTest {
    pub counter: Value,
    pub predicate: IntPredicate,
    pub bound: Value,
    /// The counter is `phi + offset`, and the phi changes by `step` each time round.
    pub phi: Value,
    pub offset: i64,
    pub step: i64,
    /// The branch depends on nothing else.
    pub is_sole: bool,
}

/// The tests that every iteration makes, the latch's first.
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
            let predicate = if is_true { predicate } else { inverse(predicate) };
            let (left, right) = (term.operand(0), term.operand(1));
            for (counter, predicate, bound) in
                [(left, predicate, right), (right, swapped(predicate), left)]
            {
                let (phi, offset) = without_constants(counter);
                if let Some(step) = step(counted, phi) {
                    tests.push(ExitTest {
                        counter,
                        predicate,
                        bound,
                        phi,
                        offset,
                        step,
                        is_sole: term == condition,
                    });
                }
            }
        }
    }
    tests.reverse();
    tests
}

/// The constant by which a phi of the loop's header changes each time round.
pub fn step(counted: &Loop, phi: Value) -> Option<i64> {
    let is_carried = phi.is(Opcode::Phi) && phi.block() == counted.header;
    let (base, step) = is_carried.then(|| without_constants(phi.incoming_from(counted.latch)))?;
    (base == phi && step != 0).then_some(step)
}

/// The value as another plus a constant.
fn without_constants(value: Value) -> (Value, i64) {
    let added = match value.opcode() {
        Some(Opcode::SExt | Opcode::ZExt | Opcode::Trunc) => Some(0),
        Some(Opcode::Add) => value.operand(1).as_i64(),
        Some(Opcode::GetElementPtr) => value.constant_offset(),
        _ => None,
    };
    // The limit keeps the sum far from overflowing.
    let Some(added) = added.filter(|&added| i32::try_from(added).is_ok()) else {
        return (value, 0);
    };
    let (base, offset) = without_constants(value.operand(0));
    (base, offset + added)
}

/// The constant by which an integer or address changes from one iteration to the next.
pub fn stride(counted: &Loop, value: Value, is_invariant: &impl Fn(Value) -> bool) -> Option<i64> {
    if is_invariant(value) {
        return Some(0);
    }
    let of = |value| stride(counted, value, is_invariant);
    let operand = |index| of(value.operand(index));
    if let Some((operation, right)) = as_arithmetic(value) {
        return match operation {
            Arithmetic::Add => operand(0)?.checked_add(of(right)?),
            Arithmetic::Subtract => operand(0)?.checked_sub(of(right)?),
            Arithmetic::Multiply => operand(0)?.checked_mul(right.as_i64()?),
        };
    }
    match value.opcode()? {
        Opcode::Phi => step(counted, value),
        Opcode::SExt | Opcode::ZExt | Opcode::Trunc => operand(0),
        Opcode::And if is_extension(value) => operand(0),
        Opcode::Xor if value.operand(1).as_i64() == Some(-1) => operand(0)?.checked_neg(),
        Opcode::AShr => {
            let (stride, count) =
                (operand(0)?, value.operand(1).as_i64().filter(|count| (0..64).contains(count))?);
            (i64::from(stride.trailing_zeros()) >= count).then(|| stride >> count)
        }
        Opcode::GetElementPtr => {
            let mut terms = value.offset_terms()?.1.into_iter();
            terms.try_fold(operand(0)?, |sum, (index, scale)| {
                sum.checked_add(of(index)?.checked_mul(scale)?)
            })
        }
        _ => None,
    }
}

fn inverse(predicate: IntPredicate) -> IntPredicate {
    use IntPredicate::*;
    counterpart(predicate, &[(EQ, NE), (SLT, SGE), (SGT, SLE), (ULT, UGE), (UGT, ULE)])
}

fn swapped(predicate: IntPredicate) -> IntPredicate {
    use IntPredicate::*;
    counterpart(predicate, &[(SLT, SGT), (SLE, SGE), (ULT, UGT), (ULE, UGE)])
}

fn counterpart(predicate: IntPredicate, pairs: &[(IntPredicate, IntPredicate)]) -> IntPredicate {
    let mut both_ways = pairs.iter().flat_map(|&(one, other)| [(one, other), (other, one)]);
    both_ways.find(|&(one, _)| one == predicate).map_or(predicate, |(_, other)| other)
}
