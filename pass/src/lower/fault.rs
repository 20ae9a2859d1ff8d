//! Makes use of the fault that an access through null causes anyway.

use crate::assertion::{Assertion, Finder};
use crate::condition::Condition;
use crate::llvm::{Opcode, Unit, Value};
use crate::prove::null::access_after;
use crate::semantics::Failure;

/// Linux maps nothing below `vm.mmap_min_addr`, which is at least this.
const UNMAPPED_BYTES: i64 = 4096;

/// Removes a null check that only has to trap, if its access faults before anything else happens.
pub fn stands_in_for(unit: Unit, finder: Finder, assertion: Assertion) -> bool {
    let only_traps = |other: Assertion| other.site.failure == Failure::Traps;
    let is_visible =
        |next: Value| next.has_side_effects() && !finder.assertion(next).is_some_and(only_traps);
    let access = only_traps(assertion).then(|| faulting_access(unit, assertion, is_visible));
    let Some(access) = access.flatten() else { return false };
    if access.accessed_address().is_some() {
        // Neither the back end nor a link-time optimiser may now drop it or move it.
        access.set_volatile();
    }
    assertion.remove("the access itself traps");
    true
}

/// Whether the program is sure to fault right after a failed check, so that the cold path can
/// fault at once and need not lead back.
pub fn is_certain_after(unit: Unit, finder: Finder, assertion: Assertion) -> bool {
    let is_visible = |next: Value| next.has_side_effects() && finder.assertion(next).is_none();
    // The back end does not move a load past a store or a call.
    let is_pinned = |access: Value| {
        let writes = |next: Value| {
            next.is(Opcode::Store) || (is_visible(next) && !next.calls_any_intrinsic())
        };
        access.following().take(16).take_while(|&next| finder.assertion(next).is_none()).any(writes)
    };
    assertion.site.failure.goes_on()
        && faulting_access(unit, assertion, is_visible)
            .is_some_and(|access| is_anchored(access, 6) || is_pinned(access))
}

/// Whether the back end has to execute this in its block. It may sink a load to where it is used.
fn is_anchored(instruction: Value, depth: u32) -> bool {
    let needs_it = |user: Value| {
        user.block() == instruction.block()
            && !matches!(user.opcode(), Some(Opcode::Phi | Opcode::Select))
            && is_anchored(user, depth - 1)
    };
    let is_root = instruction.has_side_effects() || instruction.next().is_none();
    is_root || (depth > 0 && instruction.users().take(8).any(needs_it))
}

fn faulting_access(
    unit: Unit,
    assertion: Assertion,
    stops: impl Fn(Value) -> bool,
) -> Option<Value> {
    if assertion.site.condition != Condition::NonNull {
        return None;
    }
    let (access, pointer) = (access_after(unit, assertion, stops)?, assertion.operand(0));
    let is_near_null = match access.accessed_address() {
        Some(address) => (0..UNMAPPED_BYTES).contains(&offset(address, pointer)?),
        None => access.callee() == Some(pointer),
    };
    // Elsewhere, and in a kernel or on bare metal, address zero may well be mapped.
    let is_hosted =
        || unit.module().triple().contains("-linux") && unit.tag("no-builtins").is_none();
    (is_near_null && is_hosted()).then_some(access)
}

fn offset(address: Value, pointer: Value) -> Option<i64> {
    if address == pointer {
        return Some(0);
    }
    let last = address.is(Opcode::GetElementPtr).then(|| address.constant_offset()).flatten()?;
    offset(address.operand(0), pointer)?.checked_add(last)
}
