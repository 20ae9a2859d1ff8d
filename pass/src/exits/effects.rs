//! Says what an instruction does, in a copy in which no check fails.

use crate::assertion;
use crate::llvm::Value;
use crate::witness::is_witness;

fn is_check(instruction: Value) -> bool {
    let is_assertion = |callee: Value| callee.name() == assertion::FUNCTION.as_bytes();
    is_witness(instruction) || instruction.callee().is_some_and(is_assertion)
}

/// Whether it may be executed a second time.
pub fn is_repeatable(instruction: Value) -> bool {
    is_check(instruction) || !instruction.has_side_effects()
}

/// Whether it calls a function that may do anything.
pub fn is_call(instruction: Value) -> bool {
    instruction.callee().is_some()
        && !instruction.calls_any_intrinsic()
        && !is_repeatable(instruction)
        && instruction.clobbers_memory()
}

pub fn writes_memory(instruction: Value) -> bool {
    let is_hint = instruction.calls_intrinsic("prefetch")
        || instruction.calls_intrinsic("experimental.noalias.scope.decl");
    match instruction.callee() {
        Some(_) if !instruction.calls_any_intrinsic() => is_call(instruction),
        _ => instruction.may_write() && !is_hint,
    }
}
