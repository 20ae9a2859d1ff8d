//! Finds what a loop does before an instruction that may fault, such as a load.
//!
//! A program that stops at a violation is well defined, even if its next load would have faulted.
//! So a test may make that load only if the loop would get to it without a violation.

use std::collections::HashSet;
use std::iter::successors;

use super::nest::Nest;
use crate::llvm::{Opcode, Value};
use crate::witness::is_witness;

/// The most pairs of a store and a later load that a probe should have to tell apart.
const MOST_PAIRS: usize = 32;

/// Whether this instruction can end the program when it runs ahead of the loop.
pub fn may_fault(nest: &Nest, instruction: Value) -> bool {
    use Opcode::{Load, SDiv, SRem, UDiv, URem};
    match instruction.opcode() {
        Some(Load) => !is_known_readable(nest, instruction),
        Some(SDiv | SRem | UDiv | URem) => !instruction.can_speculate(),
        _ => false,
    }
}

/// Whether the load reads a global variable, or bytes that were accessed on the way into the loop,
/// as the bound of a rotated loop is. The search ends at a call, which could have unmapped them.
fn is_known_readable(nest: &Nest, load: Value) -> bool {
    const FARTHEST: usize = 128;
    let address = load.operand(0);
    let keeps_memory = |&it: &Value| {
        !matches!(it.opcode(), Some(Opcode::Call | Opcode::Invoke | Opcode::CallBr))
            || it.calls_any_intrinsic()
            || nest.finder.assertion(it).is_some()
            || is_witness(it)
    };
    let way_in = successors(Some(nest.outermost().preheader), |block| block.only_predecessor());
    let earlier = way_in.map(|block| block.terminator());
    let earlier = earlier.flat_map(|end| [end].into_iter().chain(end.preceding()));
    (address.is_constant() && address.ty().is_plain_pointer() && address.is_whole_object())
        || earlier.take(FARTHEST).take_while(keeps_memory).any(|it| covers(it, load))
}

/// Whether `access` touches every byte that `load` reads.
pub fn covers(access: Value, load: Value) -> bool {
    access.is_simple_access()
        && access.accessed_address() == load.accessed_address()
        && access.access_size() >= load.access_size()
}

/// Whether an assertion that is not among `passed` may run before the first run of `instruction`.
pub fn follows_a_check(nest: &Nest, instruction: Value, passed: &HashSet<Value>) -> bool {
    let mut calls = nest.assertions.iter().map(|assertion| assertion.call);
    calls.any(|call| !passed.contains(&call) && !nest.unit.dominates(instruction, call))
}

/// The first instructions of the nest, as far as a probe can be expected to get. It cannot go round
/// an inner loop.
pub fn within_reach(nest: &Nest) -> HashSet<Value> {
    let (mut reached, mut pairs) = (HashSet::new(), 0);
    for instruction in nest.instructions() {
        if instruction.is(Opcode::Load) {
            let stores = nest.stores_that_may_reach(instruction);
            pairs += stores.iter().filter(|&store| reached.contains(store)).count();
        }
        if pairs > MOST_PAIRS || nest.loops.iter().any(|it| it.latch.terminator() == instruction) {
            break;
        }
        reached.insert(instruction);
    }
    reached
}
