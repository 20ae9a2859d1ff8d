//! Finds the instructions of a nest that have the same value every time.

use std::collections::HashSet;

use super::nest::Nest;
use super::order;
use crate::llvm::{Opcode, Value};

/// Each round takes time in proportion to the nest, and only a chain of reloads needs many.
const MOST_ROUNDS: usize = 8;

/// Lemma: as long as no check fails, each of these has one value throughout the nest, and the guard
/// can compute it without doing anything that the first iteration would not. A phi among them needs
/// the guard's own test that its two values are equal. One that may fault needs the checks before it
/// to have passed, so it is left out if they vary and a probe cannot get that far.
///
/// Without `trusts_checks` some assertion stays in the copy. It may fail, and its handler may write
/// anywhere, so then no load and no assertion's result is invariant.
pub fn find(nest: &Nest, trusts_checks: bool) -> HashSet<Value> {
    let (mut found, within_reach) = (HashSet::new(), order::within_reach(nest));
    let is_out_of_reach = |found: &HashSet<Value>, it| {
        !within_reach.contains(&it)
            && order::may_fault(nest, it)
            && order::follows_a_check(nest, it, found)
    };
    for _ in 0..MOST_ROUNDS {
        let known = found.len();
        for instruction in nest.instructions() {
            if !found.contains(&instruction)
                && follows(nest, trusts_checks, &found, instruction)
                && !is_out_of_reach(&found, instruction)
            {
                found.insert(instruction);
            }
        }
        if found.len() == known {
            break;
        }
    }
    found
}

fn follows(nest: &Nest, trusts_checks: bool, found: &HashSet<Value>, instruction: Value) -> bool {
    let outermost = nest.outermost();
    let is_known = |value| !nest.contains(value) || found.contains(&value);
    let can_hoist =
        || instruction.can_speculate() || (trusts_checks && nest.always_executes(instruction));
    match instruction.opcode() {
        // LLVM turns a reload into a phi of the load before the loop and the one in it.
        Some(Opcode::Phi) => {
            let later = || instruction.incoming_from(outermost.latch);
            instruction.block() == outermost.header
                && (instruction.ty().is_integer() || instruction.ty().is_plain_pointer())
                && later().is(Opcode::Load)
                && found.contains(&later())
        }
        _ if !instruction.operands().all(is_known) => false,
        // An assertion on invariants is false throughout, because the guard tests its condition
        // before it computes anything that comes later.
        _ if nest.finder.assertion(instruction).is_some() => trusts_checks,
        _ if instruction.has_side_effects() || instruction.next().is_none() => false,
        Some(Opcode::Load) => trusts_checks && can_hoist() && !nest.is_overwritten(instruction),
        // A copy of a `freeze` might choose another value.
        opcode => opcode != Some(Opcode::Freeze) && can_hoist(),
    }
}
