//! Lets LLVM keep what it has loaded through pointers across the checks of an access.
//!
//! A handler may write to any memory. So after each observed check every pointer would be loaded
//! again, and would then need its checks again. But an access through a null or misaligned pointer, or
//! outside its bounds, has no replacement: after its report the program has no defined meaning left to
//! keep. The handler still sees every earlier store. What it writes is still seen in a variable that the
//! code names, such as a count of reports, and after the function returns.

use obcheck_abi::Fault;

use crate::condition::Condition;
use crate::llvm::{Opcode, Unit, Value};

const THROUGH_POINTERS: &str = "obcheck.pointed";

/// Takes note of the function's loads through pointers. Its markers must be gone.
pub fn note_loads(unit: Unit) {
    let is_named = |object: Value| {
        object.is_constant()
            || object.is(Opcode::Alloca)
            || object.calls_intrinsic("threadlocal.address")
    };
    for load in unit.instructions().filter(|it| it.is(Opcode::Load) && it.is_simple_access()) {
        if load.operand(0).ty().is_plain_pointer() && !is_named(load.operand(0).object()) {
            load.join_scope(THROUGH_POINTERS);
        }
    }
}

/// Takes note of an assertion that may go on.
pub fn note_assertion(call: Value, fault: Fault, condition: Condition) {
    use Fault::*;
    let guards_an_access = match condition {
        Condition::Offsets(offset) => offset.is_accessed,
        _ => matches!(
            fault,
            Null | Alignment
                | NonNullArgument
                | ArrayBounds
                | ObjectSize
                | BufferRead
                | BufferWrite
                | ContainerIndex
                | ContainerEmpty
                | EmptyValue
        ),
    };
    if guards_an_access {
        call.spare_scope(THROUGH_POINTERS);
    }
}
