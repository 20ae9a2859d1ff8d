//! Marks the storage of a class object round its constructor and its destructor.

use obcheck_abi::Fault;
use obcheck_abi::token::Reason;
use obcheck_front::operation::OnMemory;

use super::take::Taken;
use crate::assertion::Unwind;
use crate::checks::{Origin, memory};
use crate::insert::calls::unwinding_like;
use crate::insert::inserter::{Inserter, Located};
use crate::link::tokens::{Fill, PATTERN_BYTES, Tokens};
use crate::llvm::{Opcode, Unit, Value};

/// The calls of destructors that the source spells out.
pub fn explicit_calls(taken: &[Taken]) -> Vec<Value> {
    let destroys = taken.iter().filter(|it| matches!(it.what, OnMemory::Destroy { .. }));
    destroys.filter_map(|it| it.subject).collect()
}

pub fn destroy(
    inserter: &mut Inserter,
    taken: &Taken,
    size: u64,
    witness: Option<u64>,
    may_free_itself: bool,
) -> Located {
    // CodeGen leaves out the call of a destructor that does nothing.
    let Some(call) = taken.subject else { return Ok(()) };
    let origin = unwinding_like(call, &taken.marked.origin);
    if let Some(witness) = witness {
        require_alive(inserter, &origin, Fault::DestroyedTwice, call, witness);
    }
    let Some(tokens) = call.after_return().map(Tokens::before) else { return Ok(()) };
    let object = call.operand(0);
    match may_free_itself {
        false if size <= PATTERN_BYTES => _ = tokens.copy(object, size, Reason::Destroyed, false),
        false => tokens.fill(Fill::Any, object, tokens.word(size), Reason::Destroyed),
        true => tokens.fill(Fill::OnStack, object, tokens.word(size), Reason::Destroyed),
    }
    Ok(())
}

fn require_alive(
    inserter: &mut Inserter,
    origin: &Origin,
    fault: Fault,
    call: Value,
    witness: u64,
) {
    if origin.checks(fault) {
        let mut guard = inserter.guard(call, origin);
        let builder = &guard.builder;
        let address =
            builder.offset(call.operand(0), builder.integer_type(64).constant(witness.into()));
        let witness = builder.freeze(builder.peek(builder.integer_type(32), address));
        memory::is_not_destroyed(&mut guard, fault, witness);
    }
}

fn is_destruction(call: Value) -> bool {
    call.callee().is_some_and(Value::is_destructor)
}

pub fn check_end_of_scope(
    inserter: &mut Inserter,
    taken: &Taken,
    witness: u64,
    explicit: &[Value],
) {
    let variable = taken.operand();
    let is_implicit = |&call: &Value| {
        is_destruction(call) && call.operand(0) == variable && !explicit.contains(&call)
    };
    // A clean-up must not throw.
    let origin = Origin { unwind: Unwind::Never, ..taken.marked.origin.clone() };
    for call in Vec::from_iter(variable.users().filter(is_implicit)) {
        require_alive(inserter, &origin, Fault::DestroyedBeforeItsEnd, call, witness);
    }
}

/// Only tokens are changed, since a constructor may count on the zeros of a static object.
pub fn await_construction(unit: Unit, taken: &Taken, offset: u64, size: u64, has_started: bool) {
    let (tokens, Some(this)) = (Tokens::before(taken.marked.call), unit.parameter(0)) else {
        return;
    };
    let (waiting, unwritten) = (Reason::NotBuilt, Reason::NeverWritten);
    let (old, new) = if has_started { (waiting, unwritten) } else { (unwritten, waiting) };
    tokens.relabel(tokens.builder.offset(this, tokens.word(offset)), size, old, new);
}

/// CodeGen keeps `this` in a variable, and reaches a member by one constant offset from it.
pub fn destroy_part(unit: Unit, offset: u64, size: u64) {
    let is_this = |value: Value| {
        let holds_this =
            |store: Value| store.is(Opcode::Store) && Some(store.operand(0)) == unit.parameter(0);
        value.is(Opcode::Load) && value.operand(0).users().any(holds_this)
    };
    let is_part = |address: Value| {
        address.is(Opcode::GetElementPtr)
            && address.constant_offset() == Some(offset as i64)
            && is_this(address.operand(0))
    };
    let calls = unit.instructions().filter(|it| it.callee().is_some() && it.operand_count() > 1);
    for call in Vec::from_iter(calls.filter(|&it| is_part(it.operand(0)) && is_destruction(it))) {
        let Some(tokens) = call.after_return().map(Tokens::before) else { continue };
        tokens.fill(Fill::UnlessStatic, call.operand(0), tokens.word(size), Reason::PartDestroyed);
    }
}
