//! The checks that keep state. Each module adds the state, and the code that keeps it up to date.

pub mod coroutines;
pub mod objects;
pub mod statics;
pub mod unions;
pub mod variables;

use obcheck_abi::Fault;

use super::Inserter;
use super::marked::Marked;
use super::pointers::is_marker;
use crate::frontend::facts::Operator;
use crate::llvm::Value;
use crate::signature::{self, Signature};

/// For a mark on the whole function.
pub(super) fn define(inserter: &mut Inserter, marked: &Marked) {
    let unit = inserter.unit;
    match marked.mark.operator {
        Operator::DefineFunction => {
            if marked.origin.checks(Fault::FunctionType) && signature::exists_for(unit) {
                Signature::of(&marked.symbol).give_to(unit);
            }
        }
        Operator::DefineDestructor => _ = objects::mark_destroyed(unit, marked),
        Operator::DefineCoroutine => coroutines::track(inserter, marked),
        // No check can tell that a loop is endless, so every semantic but `assume` only keeps it.
        _ => unit.allow_endless_loops(),
    }
}

fn unmarked(mut pointer: Value) -> Value {
    while is_marker(pointer) {
        pointer = pointer.operand(0);
    }
    pointer
}
