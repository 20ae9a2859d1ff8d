//! Lets a copy of a loop leave for the checked loop, in place of a report.
//!
//! Lemma: if an iteration has stored nothing yet, then starting it again on the checked loop is the
//! same as going on with it. The checked loop then makes the report. No handler ever runs in such a
//! copy, so all that the test before it has found stays true.

use std::collections::HashSet;

use super::nest::Nest;
use super::opaque;
use crate::assertion::Assertion;
use crate::condition::{Condition, Offset};
use crate::llvm::{Block, Builder, IntPredicate, Opcode, Value};

/// How rarely an exact test is expected to fail.
const ODDS_OF_LEAVING: u32 = 1024;

/// Whether no iteration of the only loop can get to one of these assertions after a store. A store
/// does not count if it goes to a local that lives only within the iteration.
pub fn precede_stores(nest: &Nest, assertions: &[Assertion]) -> bool {
    let markers = |name| nest.instructions().filter(move |it| it.calls_intrinsic(name));
    let latch = nest.outermost().latch.terminator();
    let ends_in_time = |&birth: &Value| {
        markers("lifetime.end").any(|end| {
            end.marked_variable() == birth.marked_variable()
                && nest.unit.dominates(birth, end)
                && nest.unit.dominates(end, latch)
        })
    };
    let births: Vec<Value> = markers("lifetime.start").filter(ends_in_time).collect();
    let lasts = |change: Value| {
        let object = match change.calls_intrinsic("lifetime.end") {
            true => change.marked_variable(),
            false if change.is(Opcode::Store) => change.operand(1).without_offsets(),
            false => return false,
        };
        !births.iter().any(|&it| it.marked_variable() == object && nest.unit.dominates(it, change))
    };
    let calls: HashSet<Value> = assertions.iter().map(|it| it.call).collect();
    let mut later = nest.instructions().skip_while(|&it| !lasts(it));
    nest.loops.len() == 1 && later.all(|it| !calls.contains(&it))
}

/// Turns these assertions of a copy into tests that leave by way of `replay`, an empty block. They
/// must precede the copy's stores. This splits the copy's blocks, so it comes after all other changes.
pub fn leave_on_failure(
    nest: &Nest,
    copy_of: impl Fn(Value) -> Value,
    tested: &[Assertion],
    replay: Block,
) {
    let only = nest.outermost();
    only.header.phis().for_each(|phi| phi.add_incoming(copy_of(phi), replay));
    Builder::at_end(replay, only.preheader.terminator()).jump(only.header);
    for &original in tested {
        let assertion = Assertion { call: copy_of(original.call), ..original };
        leave_if(violation(nest, assertion), assertion.call, replay);
        assertion.erase();
    }
}

/// Builds, before the assertion, a test that is true if it fails, and for hardly any other operands.
pub fn violation(nest: &Nest, assertion: Assertion) -> Value {
    let (module, builder) = (nest.unit.module(), Builder::before(assertion.call));
    let operands = assertion.operands().into_iter();
    let operands: Vec<Value> = operands.map(|it| opaque::hide(&module, &builder, it)).collect();
    match assertion.site.condition {
        Condition::Offsets(offset)
            if offset.is_accessed && offset.scale.unsigned_abs() < 1 << 30 =>
        {
            may_wrap(&builder, offset, operands[0], operands[1])
        }
        condition => condition.violated(&builder, &operands),
    }
}

/// Lemma: an index of 32 bits moves an address by less than 2^62. So from a positive base it neither
/// wraps nor gets to null, if it moves forwards or ends at a positive address.
fn may_wrap(builder: &Builder, offset: Offset, base: Value, index: Value) -> Value {
    let ty = index.ty();
    let base = if base.ty() == ty { base } else { builder.cast(Opcode::PtrToInt, base, ty) };
    let narrow = builder.resize(index, builder.integer_type(32), false);
    let again = builder.resize(narrow, ty, offset.index_is_signed);
    let is_low = |address| builder.compare(IntPredicate::SLE, address, ty.zero());
    let is_odd = builder.or(is_low(base), builder.compare(IntPredicate::NE, again, index));
    if !offset.index_is_signed && offset.scale > 0 {
        return is_odd;
    }
    let bytes = builder.binary(Opcode::Mul, index, ty.constant(offset.scale.into()));
    builder.or(is_odd, is_low(builder.add(base, bytes)))
}

/// Splits the block before an instruction, and goes to `target` there if the condition holds.
pub fn leave_if(condition: Value, before: Value, target: Block) {
    let block = before.block();
    let rest = before.split_before();
    let jump = block.terminator();
    Builder::before(jump).branch_rarely(condition, ODDS_OF_LEAVING, target, rest);
    jump.erase();
}
