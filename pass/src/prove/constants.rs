//! Finds out whether a write goes to a const object.
//!
//! LLVM knows which globals are read-only. Any other const object is written by its constructor,
//! so what counts is the pointer: one that comes from the object's name passes through a call.

pub use super::const_marker::name;

use super::const_marker;
use super::inlining::{Progress, is_final};
use crate::assertion::{Assertion, Sites};
use crate::condition::Condition;
use crate::llvm::{Builder, Opcode, Unit, Value};

/// Erases the const markers, which keep their objects in memory and have nothing more to tell after
/// inlining. Returns whether there were any.
pub fn forget(unit: Unit, sites: &Sites) -> bool {
    if unit.module().function(const_marker::FUNCTION).is_none() {
        return false;
    }
    let names: Vec<Value> =
        unit.instructions().filter(|&instruction| const_marker::is_call(instruction)).collect();
    if let Some(finder) = sites.finder(unit).filter(|_| !names.is_empty()) {
        for assertion in finder.among(unit.instructions()) {
            if assertion.site.condition == Condition::Mutable
                && assertion.is_waiting()
                && matches!(resolve(unit, assertion), Progress::Resolved)
            {
                assertion.stop_waiting();
            }
        }
    }
    names.iter().for_each(|name| name.replace_and_erase(name.operand(0)));
    !names.is_empty()
}

pub(super) fn resolve(unit: Unit, assertion: Assertion) -> Progress {
    const MOST_COPIES: u32 = 4;
    let pointer = assertion.operand(0);
    let mut conditions = Vec::new();
    if is_const(pointer, MOST_COPIES, &mut conditions)
        && conditions.iter().all(|&it| unit.dominates(it, assertion.call))
    {
        let builder = Builder::before(assertion.call);
        let all = conditions.into_iter().fold(assertion.operand(1), |all, it| builder.and(all, it));
        assertion.set_operand(1, all);
        return Progress::Resolved;
    }
    // Only inlining can tell more about a pointer, and not about one that comes from memory.
    let object = pointer.object();
    let is_settled = is_final(unit, object) || object.is_whole_object() || object.is(Opcode::Load);
    // An object is no longer const once its destructor has started, whatever the caller knows of it.
    match is_settled || unit.is_destructor() {
        true => Progress::Hopeless,
        false => Progress::Waiting,
    }
}

/// Whether the pointer leads to a const object, provided that the `conditions` hold that this adds.
fn is_const(pointer: Value, copies: u32, conditions: &mut Vec<Value>) -> bool {
    let is_const_object = |object: Value| match object.opcode() {
        // Unoptimised code keeps even its local pointers in memory.
        Some(Opcode::Load) => {
            copies > 0
                && only_value_of(object.operand(0))
                    .is_some_and(|it| is_const(it, copies - 1, conditions))
        }
        Some(_) => {
            const_marker::is_call(object).then(|| conditions.push(object.operand(1))).is_some()
        }
        // Clang makes a `__const` for the first value of a local, and LLVM may use it in its place.
        None => {
            object.initialiser().is_some()
                && object.is_read_only()
                && !object.has_section()
                && !object.name().starts_with(b"__const.")
        }
    };
    pointer.ty().is_plain_pointer()
        && pointer
            .objects()
            .is_some_and(|objects| !objects.is_empty() && objects.into_iter().all(is_const_object))
}

/// Returns the value of a local variable that is stored to exactly once.
fn only_value_of(variable: Value) -> Option<Value> {
    const MOST_USES: usize = 64;
    if !variable.is(Opcode::Alloca) || variable.users().nth(MOST_USES).is_some() {
        return None;
    }
    let mut others =
        variable.users().filter(|user| !user.is(Opcode::Load) && !user.is_lifetime_marker());
    others
        .next()
        .filter(|store| store.stores_to(variable) && others.next().is_none())
        .map(|store| store.operand(0))
}
