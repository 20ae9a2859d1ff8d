//! Makes use of the fault that an access through null causes anyway.

use crate::assertion::{Assertion, Finder};
use crate::condition::Range;
use crate::llvm::{Opcode, Unit, Value};
use crate::prove::motion::faulting_access;
use crate::semantics::Failure;

/// No program can map this without privileges: `vm.mmap_min_addr` is at least a page.
const FIRST_PAGE: Range = (0, 4095);

/// Removes a null check that only has to trap, if its access faults before anything else happens.
pub fn stands_in_for(unit: Unit, finder: Finder, assertion: Assertion) -> bool {
    let only_traps = |other: Assertion| other.site.failure == Failure::Traps;
    // Under `verify` a witness before the access may rest on this check.
    let access = (only_traps(assertion) && !assertion.site.is_verified)
        .then(|| faulting_access(unit, finder, assertion, FIRST_PAGE, only_traps));
    let Some(access) = access.flatten() else { return false };
    if access.calls_any_intrinsic() {
        // The back end may yet drop a part of a copy.
        return false;
    } else if access.accessed_address().is_some() {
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
        && faulting_access(unit, finder, assertion, FIRST_PAGE, |_| false).is_some_and(|access| {
            !access.calls_any_intrinsic() && (is_anchored(access, 6) || is_pinned(access))
        })
}

/// Whether the back end has to execute this in its block. It may sink a load to where it is used.
fn is_anchored(instruction: Value, depth: u32) -> bool {
    let needs_it = |user: Value| {
        user.block() == instruction.block()
            && !matches!(user.opcode(), Some(Opcode::Phi | Opcode::Select))
            && is_anchored(user, depth - 1)
    };
    let is_root = instruction.has_side_effects() || instruction.next().is_none();
    is_root || (depth > 0 && instruction.users().take(4).any(needs_it))
}
