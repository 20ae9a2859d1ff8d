//! The call that tells the prover that a pointer comes from the name of a const object.

use crate::llvm::{Builder, Module, Value};

/// The function that is called. It returns its first argument. The second says whether the
/// object is const by now.
pub const FUNCTION: &str = "obcheck.const";

/// Passes the first operand of `marker` through the call, so that the users of `marker` see a
/// pointer to a const object.
pub fn name(module: &Module, marker: Value, is_const: Value) {
    let (ty, pointer) = (marker.ty(), marker.operand(0));
    let attributes = ["nounwind", "willreturn", "nosync", "memory"];
    let function = module.typed_function(FUNCTION, ty, &[ty, is_const.ty()], &attributes);
    marker.set_operand(0, Builder::before(marker).call(function, &[pointer, is_const]));
}

pub fn is_call(value: Value) -> bool {
    value.callee().is_some_and(|callee| callee.name() == FUNCTION.as_bytes())
}
