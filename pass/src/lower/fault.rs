//! Lets the processor do a null check that only has to trap.

use crate::assertion::{Assertion, Finder};
use crate::condition::Condition;
use crate::llvm::{Opcode, Unit, Value};
use crate::prove::null::access_after;
use crate::semantics::Failure;

/// Linux maps nothing below `vm.mmap_min_addr`, which is at least this.
const UNMAPPED_BYTES: i64 = 4096;

/// Removes the assertion if its access is the next thing to happen and faults for a null pointer.
pub fn stands_in_for(unit: Unit, finder: Finder, assertion: Assertion) -> bool {
    if assertion.site.condition != Condition::NonNull || assertion.site.failure != Failure::Traps {
        return false;
    }
    let only_traps = |instruction| {
        finder.assertion(instruction).is_some_and(|other| other.site.failure == Failure::Traps)
    };
    let is_visible =
        |instruction: Value| instruction.has_side_effects() && !only_traps(instruction);
    let Some(access) = access_after(unit, assertion, is_visible) else { return false };
    let pointer = assertion.operand(0);
    let faults = match access.accessed_address() {
        Some(address) => {
            offset(address, pointer).is_some_and(|bytes| (0..UNMAPPED_BYTES).contains(&bytes))
        }
        None => access.callee() == Some(pointer),
    };
    // Elsewhere, and in a kernel or on bare metal, address zero may well be mapped.
    if !faults || !unit.module().triple().contains("-linux") || unit.has_tag("no-builtins") {
        return false;
    }
    if access.accessed_address().is_some() {
        // Neither the back end nor a link-time optimiser may now drop it or move it.
        access.set_volatile();
    }
    assertion.remove("the access itself traps");
    true
}

fn offset(address: Value, pointer: Value) -> Option<i64> {
    if address == pointer {
        return Some(0);
    }
    let last = address.is(Opcode::GetElementPtr).then(|| address.constant_offset()).flatten()?;
    offset(address.operand(0), pointer)?.checked_add(last)
}
