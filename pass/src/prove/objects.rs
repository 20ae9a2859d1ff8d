//! Assertions that wait until the optimiser can see the objects behind their pointers.
//!
//! Inlining may reveal an object at any time, so they wait until the loop optimiser starts. While
//! they wait they are taken not to write memory, which costs the code around them little.
//!
//! Nothing here proves that a check holds. One whose object never shows has nothing to test.

use super::constants;
use super::inlining::{Progress, is_final};
use crate::assertion::Assertion;
use crate::condition::Condition;
use crate::llvm::{Builder, IntPredicate, Opcode, Unit, Value};

/// Fills in the operands of a waiting assertion, if it now can.
pub fn resolve(unit: Unit, assertion: Assertion) -> Progress {
    let pointer = assertion.operand(0);
    let progress = match assertion.site.condition {
        Condition::InObject => match unit.extent_of(pointer) {
            Some((offset, room)) => {
                let builder = Builder::before(assertion.call);
                let wide = builder.integer_type(64);
                let offset = builder.resize(offset, wide, true);
                if may_have_a_header(unit, pointer) {
                    let is_before = builder.compare(IntPredicate::SLT, offset, wide.zero());
                    assertion.set_operand(
                        1,
                        builder.select(is_before, wide.zero(), assertion.operand(1)),
                    );
                }
                assertion.set_operand(2, offset);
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

/// An allocator of the program's own may keep data before the block that it returns, which the code
/// that frees the block then reads. Its `alloc_size` does not count that.
pub fn may_have_a_header(unit: Unit, pointer: Value) -> bool {
    let is_own_allocation = |object: Value| {
        object
            .callee()
            .is_some_and(|it| !it.is_function() || it.has_body() || !unit.is_library_function(it))
    };
    pointer.objects().is_none_or(|objects| objects.into_iter().any(is_own_allocation))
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
