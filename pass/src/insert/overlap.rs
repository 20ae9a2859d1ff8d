//! Locates the two accesses that must not overlap: the sides of an assignment, or an unsequenced pair.

use std::collections::HashMap;
use std::iter::successors;

use obcheck_abi::Fault;
use obcheck_front::Skip;
use obcheck_front::operation::UnsequencedAccess;

use super::inserter::{Inserter, Located};
use super::marked::Marked;
use crate::checks::pointer;
use crate::condition::Extents;
use crate::llvm::{Builder, Opcode, Unit, Value};

pub fn assignment(inserter: &mut Inserter, marked: &Marked) -> Located {
    let (place, target, extents) = assignment_from(marked.call).ok_or(Skip::Unrecognised)?;
    let sides = [target, marked.call.operand(0)];
    pointer::apart(
        &mut inserter.guard(place, &marked.origin),
        Fault::AssignmentOverlap,
        sides,
        extents,
    );
    Ok(())
}

#[derive(Default)]
pub struct Pairs {
    /// For each pair of which one access has been seen, whether that is the second, and its marker.
    halves: HashMap<u32, (bool, Value)>,
}

impl Pairs {
    /// Whichever of the two accesses CodeGen has emitted later compares their addresses.
    pub fn unsequenced(
        &mut self,
        inserter: &mut Inserter,
        marked: &Marked,
        access: UnsequencedAccess,
    ) -> Located {
        let later = marked.call;
        let other = self.halves.remove(&access.pair).filter(|half| half.0 != access.is_second);
        let Some((_, earlier)) = other else {
            self.halves.insert(access.pair, (access.is_second, later));
            return Ok(());
        };
        let earlier =
            address_if_accessed(inserter.unit, earlier, later).ok_or(Skip::Unrecognised)?;
        let extents = Extents { sizes: [access.size; 2], may_coincide: false };
        let mut guard = inserter.guard(later, &marked.origin);
        pointer::apart(&mut guard, Fault::Unsequenced, [later.operand(0), earlier], extents);
        Ok(())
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
