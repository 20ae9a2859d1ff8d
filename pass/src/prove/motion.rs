//! Moves the checks of null and alignment that must stay, or narrows their memory effects, so that
//! they hinder LLVM less.

use super::addresses::{NEAR, accesses_near, null_faults};
use super::alignment::congruent_base;
use crate::assertion::{Assertion, Finder};
use crate::condition::{Condition, Range};
use crate::llvm::{Effects, Opcode, Unit, Value};
use crate::null_access;
use crate::witness::is_witness;

/// Finds the access that follows a failed null check and faults, at an offset within `near`.
/// Nothing that a handler or the user could notice may come between the two, except for the checks
/// that `may_pass` accepts.
pub fn faulting_access(
    unit: Unit,
    finder: Finder,
    assertion: Assertion,
    near: Range,
    may_pass: impl Fn(Assertion) -> bool,
) -> Option<Value> {
    const FARTHEST: usize = 32;
    if assertion.site.condition != Condition::NonNull {
        return None;
    }
    let pointer = assertion.operand(0);
    // Null passes a check of alignment, and a waiting check finds no object behind it.
    let holds_for_null = |other: Assertion| {
        other.is_waiting()
            || (matches!(other.site.condition, Condition::Aligned(_))
                && other.operand(0) == pointer)
    };
    for next in assertion.call.following().take(FARTHEST) {
        let is_passed = match finder.assertion(next) {
            Some(other) => holds_for_null(other) || may_pass(other),
            None if accesses_near(unit, next, pointer, near) => {
                return null_faults(unit).then_some(next);
            }
            None => !next.has_side_effects() || is_witness(next) || next.is_lifetime_marker(),
        };
        if !is_passed {
            break;
        }
    }
    None
}

/// Whether the program dies right after this null check has failed.
fn is_fatal(unit: Unit, finder: Finder, assertion: Assertion) -> bool {
    faulting_access(unit, finder, assertion, NEAR, |_| false).is_some()
}

/// Lemma: if the program dies right after a failed null check, then the check fails at most once,
/// and what the handler writes is never read. So values may stay in registers across it. That is
/// decided afresh each time, because the optimiser may since have dropped the access.
///
/// Returns whether anything changed.
pub(super) fn loosen(unit: Unit, finder: Finder, assertion: Assertion) -> bool {
    if !assertion.site.failure.goes_on() {
        return hoist(unit, assertion);
    } else if assertion.site.condition != Condition::NonNull {
        return gather(finder, assertion);
    }
    let is_fatal = is_fatal(unit, finder, assertion);
    let changes = is_fatal != assertion.call.has_narrow_effects();
    if changes {
        assertion.call.set_effects(if is_fatal { Effects::OwnAndReadsAll } else { Effects::All });
    }
    (is_fatal && hoist(unit, assertion)) || changes
}

/// Moves a check of alignment up to an equal one, with which it can then share its branch.
///
/// Lemma: it may pass loads through the pointer itself. If the check fails, those have no defined
/// result, so it does not matter whether they see what the handler writes.
fn gather(finder: Finder, assertion: Assertion) -> bool {
    const FARTHEST: usize = 32;
    let (condition, pointer) = (assertion.site.condition, assertion.operand(0));
    let can_pass = |it: &Value| match it.opcode() {
        Some(Opcode::Load) => it.is_simple_access() && it.operand(0).without_offsets() == pointer,
        _ => it.can_speculate() || is_witness(*it),
    };
    let barrier = assertion.call.preceding().take(FARTHEST).find(|it| !can_pass(it));
    let is_equal = |it: &Assertion| (it.site.condition, it.operand(0)) == (condition, pointer);
    let equal = barrier.and_then(|it| finder.assertion(it)).filter(is_equal);
    let place = equal.and_then(|it| it.call.next()).filter(|&place| place != assertion.call);
    place.inspect(|&place| assertion.call.move_before(place)).is_some()
}

/// Lemma: a check that is the first thing that a loop does can go before the loop, if the program
/// ends when it fails, and if it passes every time once it has passed. That holds for an invariant
/// pointer, and for one that walks by steps that keep the condition. LLVM can then hoist the loads
/// that waited for it.
fn hoist(unit: Unit, assertion: Assertion) -> bool {
    let header = assertion.call.block();
    if header.only_predecessor().is_some() || header == unit.entry() {
        return false;
    }
    let acts = |instruction: &Value| instruction.has_side_effects() && !is_witness(*instruction);
    const FARTHEST: usize = 64;
    let is_first = header.instructions().take(FARTHEST).find(acts) == Some(assertion.call);
    let Some(preheader) = is_first.then(|| unit.preheader(header)).flatten() else { return false };
    let pointer = assertion.operand(0);
    let origin = |next: Value| match assertion.site.condition {
        Condition::Aligned(alignment) => congruent_base(next, alignment),
        _ if null_access::is_valid(unit) => next,
        _ => next.without_offsets(),
    };
    let walks = pointer.is(Opcode::Phi)
        && pointer.block() == header
        && pointer.incoming().all(|(next, from)| from == preheader || origin(next) == pointer);
    let first = if walks { pointer.incoming_from(preheader) } else { pointer };
    let can_move = unit.dominates(first, preheader.terminator());
    if can_move {
        if !assertion.site.failure.goes_on() {
            assertion.leave_witness();
        }
        assertion.set_operand(0, first);
        assertion.call.move_before(preheader.terminator());
    }
    can_move
}
