//! Finds the two accesses that must not overlap: the sides of an assignment, or an unsequenced pair.

use std::collections::HashMap;
use std::iter::successors;

use obcheck_abi::Fault;

use super::Inserter;
use super::marked::Marked;
use crate::checks::pointer;
use crate::condition::Extents;
use crate::llvm::{Builder, Opcode, Unit, Value};

pub(super) fn check_assignment(inserter: &mut Inserter, marked: &Marked) -> Option<()> {
    let (place, target, extents) = assignment_from(marked.call)?;
    let sides = [target, marked.call.operand(0)];
    pointer::apart(
        &mut inserter.guard(place, &marked.origin),
        Fault::AssignmentOverlap,
        sides,
        extents,
    );
    Some(())
}

#[derive(Default)]
pub(super) struct Pairs {
    /// For each pair, the side that has been seen, and its marker.
    halves: HashMap<u64, (bool, Value)>,
}

impl Pairs {
    /// The second of the two accesses compares their addresses.
    pub fn check(&mut self, inserter: &mut Inserter, marked: &Marked) {
        let (mark, second) = (marked.mark, marked.call);
        let Some((_, first)) = self.halves.remove(&mark.size).filter(|half| half.0 != mark.negates)
        else {
            self.halves.insert(mark.size, (mark.negates, second));
            return;
        };
        if let Some(earlier) = address_if_accessed(inserter.unit, first, second) {
            let extents = Extents { sizes: [mark.used_size; 2], may_coincide: false };
            pointer::apart(
                &mut inserter.guard(second, &marked.origin),
                Fault::Unsequenced,
                [second.operand(0), earlier],
                extents,
            );
        }
    }
}

/// The copy or store that takes its value from `source`, with its target and the two sizes.
fn assignment_from(source: Value) -> Option<(Value, Value, Extents)> {
    if let Some(copy) =
        source.users().find(|user| user.calls_intrinsic("memcpy") && user.operand(1) == source)
    {
        let size = copy.operand(2).as_i64().filter(|&size| size > 0)? as u64;
        return Some((copy, copy.operand(0), Extents { sizes: [size; 2], may_coincide: true }));
    }
    let load = source.users().find(|user| user.is(Opcode::Load))?;
    let converted = |value: &Value| {
        value
            .users()
            .find(|user| matches!(user.opcode(), Some(Opcode::SExt | Opcode::ZExt | Opcode::Trunc)))
    };
    let store = successors(Some(load), converted)
        .find_map(|value| value.users().find(|user| user.is(Opcode::Store)))?;
    let extents = Extents { sizes: [store.access_size(), load.access_size()], may_coincide: false };
    store.operand(1).ty().is_plain_pointer().then(|| (store, store.operand(1), extents))
}

/// The address that `first` marks, as seen from `second`: null if this evaluation of the
/// expression has skipped it.
fn address_if_accessed(unit: Unit, first: Value, second: Value) -> Option<Value> {
    if unit.dominates(first, second) {
        return Some(first.operand(0));
    }
    let mut dominators = successors(unit.immediate_dominator(first.block()), |&block| {
        unit.immediate_dominator(block)
    });
    let fork = dominators.find(|block| unit.dominates(block.terminator(), second))?;
    let slot = Builder::before(unit.entry().first()).alloca(first.ty());
    Builder::before(fork.terminator()).store(first.ty().zero(), slot);
    Builder::before(first).store(first.operand(0), slot);
    Some(Builder::before(second).load(first.ty(), slot))
}
