//! The call that stands for the bytes from a pointer to the end of its object, while an assertion
//! waits for that object. A search for the end of a string needs the number, so as to stop there.

use crate::llvm::{Builder, Module, Unit, Value};

pub const FUNCTION: &str = "obcheck.room";

pub fn ask(module: &Module, builder: &Builder, pointer: Value) -> Value {
    let attributes = ["nounwind", "willreturn", "nosync", "memory", "call-inline-cost=0"];
    let word = builder.integer_type(64);
    let call = builder
        .call(module.typed_function(FUNCTION, word, &[pointer.ty()], &attributes), &[pointer]);
    call.set_pointers_only_tested();
    call
}

pub fn is_call(value: Value) -> bool {
    value.callee().is_some_and(|callee| callee.name() == FUNCTION.as_bytes())
}

/// Replaces the call by its number, if the object can be seen by now. Returns whether it has.
pub fn resolve(unit: Unit, call: Value) -> bool {
    let Some((offset, size)) = unit.extent_of(call.operand(0)) else { return false };
    let builder = Builder::before(call);
    let (offset, size) =
        (builder.resize(offset, call.ty(), true), builder.resize(size, call.ty(), false));
    call.replace_and_erase(builder.sub_or_zero(size, offset));
    true
}

/// Replaces each call that is left. An object that never showed has no end.
pub fn resolve_all(unit: Unit) -> bool {
    if unit.module().function(FUNCTION).is_none() {
        return false;
    }
    let calls: Vec<Value> = unit.instructions().filter(|&it| is_call(it)).collect();
    for &call in &calls {
        if !resolve(unit, call) {
            call.replace_and_erase(call.ty().constant(-1));
        }
    }
    !calls.is_empty()
}
