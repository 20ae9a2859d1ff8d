//! Hides an address from LLVM while the guard tests it.
//!
//! The guard is ordinary code, which LLVM goes on to optimise. It takes an earlier access for proof
//! that a pointer is aligned and not null, but that access may have been a violation that went on.

use crate::llvm::{Builder, Module, Opcode, Unit, Value};

/// This function returns its argument, but LLVM does not know that.
pub const NAME: &str = "obcheck.opaque";

/// Returns the address of a pointer as a number that LLVM knows nothing about. Any other value is
/// returned as it is.
pub fn hide(module: &Module, builder: &Builder, value: Value) -> Value {
    if !value.ty().is_plain_pointer() || value.is_constant() {
        return value;
    }
    let word = builder.integer_type(64);
    let attributes = ["nounwind", "willreturn", "nosync", "speculatable", "memory"];
    let function = module.typed_function(NAME, word, &[word], &attributes);
    builder.call(function, &[builder.cast(Opcode::PtrToInt, value, word)])
}

pub fn reveal(unit: Unit) {
    let Some(function) = unit.module().function(NAME) else { return };
    for call in unit.instructions().filter(|it| it.callee() == Some(function)) {
        call.replace_and_erase(call.operand(0));
    }
}
