//! Fills a local variable or a temporary with tokens where its scope begins, and where it ends.
//!
//! To LLVM a read outside the scope gives any value at all. So a small variable loses the marker of its
//! end, and the fill is an ordinary copy, which stays wherever something might read it.

use obcheck_abi::token::Reason;

use super::wanted::Wanted;
use crate::insert::marker;
use crate::link::tokens::{Fill, PATTERN_BYTES, Tokens};
use crate::llvm::{Opcode, Unit, Value};

/// A function with this attribute has variables with this metadata, which `bury` has yet to see.
const MORTAL: &str = "obcheck.mortal";
/// Most objects are smaller, and so is the part of a larger one that is read first.
const LONGEST_BURIAL: u64 = 128;

/// Who can get at a variable, as far as unoptimised code shows.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    /// It is only loaded and stored as a whole, which the check `uninitialized` follows.
    Whole,
    Parts,
    Escapes,
}

fn reach(address: Value, depth: u32) -> Reach {
    const DEEPEST: u32 = 16;
    let of_user = |user: Value| match user.opcode() {
        _ if user.is(Opcode::Load) || user.stores_to(address) || user.is_lifetime_marker() => {
            Reach::Whole
        }
        _ if depth == DEEPEST => Reach::Escapes,
        _ if marker::is_on_pointer(user) => reach(user, depth + 1),
        // In C++, `c ? a : b` chooses between addresses.
        Some(Opcode::Phi) => reach(user, depth + 1),
        Some(Opcode::GetElementPtr) => reach(user, depth + 1).max(Reach::Parts),
        _ if ["memcpy", "memmove", "memset"].iter().any(|it| user.calls_intrinsic(it)) => {
            Reach::Parts
        }
        _ => Reach::Escapes,
    };
    address.users().map(of_user).max().unwrap_or(Reach::Whole)
}

pub fn ends_of(variable: Value) -> Vec<Value> {
    variable.users().filter(|it| it.calls_intrinsic("lifetime.end")).collect()
}

pub(super) fn fill(unit: Unit, wanted: Wanted) {
    // The frame of a coroutine may be gone before the scope of an awaiter ends.
    if unit.has_attribute("presplitcoroutine") {
        return;
    }
    let is_fit =
        |it: &Value| it.is_static_alloca() && it.ty().is_plain_pointer() && it.may_hold_words();
    for variable in Vec::from_iter(unit.entry().instructions().filter(is_fit)) {
        let (size, reach) = (variable.allocated_size(), reach(variable, 0));
        if size < 4 || reach == Reach::Whole {
            continue;
        }
        let starts =
            Vec::from_iter(variable.users().filter(|it| it.calls_intrinsic("lifetime.start")));
        for next in starts.iter().filter_map(|it| it.next()).filter(|_| wanted.births) {
            Tokens::before(next).copy(variable, size, Reason::NeverWritten, false);
        }
        if wanted.deaths && reach == Reach::Escapes {
            end_scopes(unit, variable, size, starts.is_empty());
        }
    }
    if wanted.births {
        fill_variable_length_arrays(unit);
    }
    if unit.has_attribute("optnone") {
        bury(unit);
    }
}

fn fill_variable_length_arrays(unit: Unit) {
    let is_fit = |it: &Value| {
        it.is(Opcode::Alloca)
            && !it.operand(0).is_constant()
            && it.operand(0).bits() == 64
            && it.ty().is_plain_pointer()
            && it.may_hold_words()
    };
    for array in Vec::from_iter(unit.instructions().filter(is_fit)) {
        let tokens = Tokens::before(array.next().expect("a block ends with a terminator"));
        let size =
            tokens.builder.binary(Opcode::Mul, array.operand(0), tokens.word(array.element_size()));
        let size = tokens.builder.intrinsic(
            "llvm.umin",
            &[size.ty()],
            &[size, tokens.word(PATTERN_BYTES)],
        );
        tokens.fill(Fill::Any, array, size, Reason::NeverWritten);
    }
}

fn end_scopes(unit: Unit, variable: Value, size: u64, is_parameter: bool) {
    // A large variable must still share its place in the frame with others.
    let is_large = size > PATTERN_BYTES;
    let size = size.min(LONGEST_BURIAL);
    for end in ends_of(variable) {
        Tokens::before(end).copy(variable, size, Reason::OutOfScope, is_large);
        if !is_large {
            end.erase();
        }
    }
    if !is_large {
        // The inliner would give a parameter both markers.
        if is_parameter && let Some(first) = variable.following().find(|it| !it.is(Opcode::Alloca))
        {
            Tokens::before(first).builder.start_lifetime(variable);
        }
        variable.add_metadata(MORTAL);
        unit.add_tag(MORTAL, "");
    }
}

/// LLVM drops a fill that only a caller could read. So the variables that are still in memory after
/// inlining, and whose addresses may have been kept, get one that stays. Returns whether any did.
pub fn bury(unit: Unit) -> bool {
    if unit.tag(MORTAL).is_none() {
        return false;
    }
    let is_mortal = |it: &Value| it.is(Opcode::Alloca) && it.has_metadata(MORTAL);
    let mut variables = Vec::from_iter(unit.entry().instructions().filter(is_mortal));
    variables.iter().for_each(|variable| variable.remove_metadata(MORTAL));
    variables.retain(|variable| variable.may_be_kept());
    for end in unit.returns() {
        for &variable in variables.iter().filter(|&&it| unit.dominates(it, end)) {
            let size = variable.allocated_size().min(LONGEST_BURIAL);
            Tokens::before(end).copy(variable, size, Reason::OutOfScope, true);
        }
    }
    !variables.is_empty()
}
