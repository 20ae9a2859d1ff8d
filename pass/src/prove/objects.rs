//! Assertions that wait until the optimiser can see the objects behind their pointers.
//!
//! Inlining may reveal an object at any time, so they wait until the loop optimiser starts. While
//! they wait they are taken not to write memory, which costs the code around them little.
//!
//! Nothing here proves that a check holds. One whose object never shows has nothing to test.

use super::constants;
use crate::assertion::Assertion;
use crate::condition::Condition;
use crate::llvm::{Builder, IntPredicate, Opcode, Unit, Value};

pub enum Progress {
    Waiting,
    Resolved,
    /// It will never learn more.
    Hopeless,
}

/// Fills in the operands of a waiting assertion, if it now can.
pub fn resolve(unit: Unit, assertion: Assertion) -> Progress {
    let pointer = assertion.operand(0);
    let progress = match assertion.site.condition {
        Condition::InObject => match unit.extent_of(pointer) {
            Some((offset, room)) => {
                let builder = Builder::before(assertion.call);
                let wide = builder.integer_type(64);
                assertion.set_operand(2, builder.resize(offset, wide, true));
                assertion.set_operand(3, builder.resize(room, wide, false));
                Progress::Resolved
            }
            None if is_final(unit, pointer.object()) => Progress::Hopeless,
            None => Progress::Waiting,
        },
        Condition::Mutable => constants::resolve(unit, assertion),
        _ => compare_objects(unit, assertion),
    };
    if let Progress::Resolved = progress {
        assertion.stop_waiting();
    }
    progress
}

/// Whether no inlining can show more of the object from which a pointer comes.
pub fn is_final(unit: Unit, object: Value) -> bool {
    let is_external = |callee: Value| callee.is_function() && !callee.has_body();
    match object.callee() {
        // LLVM knows what some functions of the C library return, and may turn one into another.
        Some(callee) => {
            is_external(callee)
                && !unit.is_library_function(callee)
                && callee.name() != constants::NAME.as_bytes()
        }
        None => object.is_constant() || (object.is_parameter() && !unit.address().is_used()),
    }
}

fn compare_objects(unit: Unit, assertion: Assertion) -> Progress {
    let [left, right] = [0, 1].map(|index| assertion.operand(index));
    let objects = [left.object(), right.object()];
    if objects[0] == objects[1] {
        return Progress::Hopeless;
    }
    if objects.iter().all(|object| object.is_whole_object()) {
        // Two failed allocations are both null, and equal constants may have been merged.
        let builder = Builder::before(assertion.call);
        assertion.set_operand(2, builder.compare(IntPredicate::NE, left, right));
        assertion.set_operand(1, right.ty().zero());
        return Progress::Resolved;
    }
    // A container's `size()` is common, and must not wait in every caller.
    let may_be_revealed = |&object: &Value| {
        !matches!(object.opcode(), Some(Opcode::Load | Opcode::Phi))
            && (object.is_constant() || object.is_whole_object() || !is_final(unit, object))
    };
    if objects.iter().all(may_be_revealed) { Progress::Waiting } else { Progress::Hopeless }
}
