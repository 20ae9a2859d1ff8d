//! Checks that a `noreturn` function does not return: in its definition, or else after its call.
//!
//! Neither check has code to go on to. So once the definition has reported, the caller never does.

use std::collections::HashSet;

use obcheck_abi::Fault;
use obcheck_front::{NameId, Skip};

use super::calls::unwinding_like;
use super::inserter::{Inserter, Located};
use super::marked::Marked;
use crate::assertion::Unwind;
use crate::checks::{self, Origin, control};
use crate::llvm::{Builder, IntPredicate, Opcode, Value};

/// The `return` statements of a function share its epilogue, so each leaves its number in a variable.
#[derive(Default)]
pub struct Returns {
    latest: Option<Value>,
    count: i128,
}

impl Returns {
    /// The check goes where the function ends, after the operand and the destructors. CodeGen ends
    /// it with `ret`, or with `unreachable` if `noreturn` is part of its type.
    pub fn check(&mut self, inserter: &mut Inserter, marked: &Marked) -> Located {
        let at_marker = Builder::before(marked.call);
        let ty = at_marker.integer_type(32);
        let latest = *self.latest.get_or_insert_with(|| {
            let at_entry = Builder::before(inserter.unit.entry().first());
            let variable = at_entry.alloca(ty);
            at_entry.store(ty.zero(), variable);
            variable
        });
        self.count += 1;
        let own = ty.constant(self.count);
        at_marker.store(own, latest);

        // By then there is nothing left to destroy, and no handler of the function's own.
        let is_silent = marked.origin.unwind == Unwind::Never;
        let unwind = if is_silent { Unwind::Never } else { Unwind::ToCaller };
        let origin = Origin { unwind, ..marked.origin.clone() };
        for end in ends_after(marked.call) {
            let before = end.preceding().next();
            if before.is_some_and(Value::is_musttail_call) {
                continue;
            }
            let trap = before.filter(|it| it.calls_intrinsic("trap"));
            let mut guard = inserter.guard(trap.unwrap_or(end), &origin);
            let builder = &guard.builder;
            let is_other = builder.compare(IntPredicate::NE, builder.load(ty, latest), own);
            if control::holds(&mut guard, Fault::Noreturn, is_other) && trap.is_none() {
                guard.builder.intrinsic("llvm.trap", &[], &[]);
            }
        }
        Ok(())
    }
}

/// LLVM would remove all that follows the call, so the call and its callee lose `noreturn`.
pub fn call(inserter: &mut Inserter, marked: &Marked, name: NameId) -> Located {
    if !marked.is_checked() {
        return Ok(());
    }
    let call = noreturn_call_after(inserter, marked.call).ok_or(Skip::Unrecognised)?;
    let next = match call.next() {
        Some(next) => next,
        None => call.block().successors().next().ok_or(Skip::Unrecognised)?.first(),
    };
    let callee = call.callee().filter(|callee| callee.is_function());
    callee.into_iter().chain([call]).for_each(|it| it.own_slot().remove("noreturn"));
    // AddressSanitizer goes by the attribute to clean the stack that the callee may leave behind.
    if inserter.unit.has_attribute("sanitize_address") {
        Builder::before(call).call_library(&call.module(), "__asan_handle_no_return", &[]);
    }
    let origin = unwinding_like(call, &marked.origin_with_callee(name));
    checks::call::has_returned(&mut inserter.guard(next, &origin));
    Ok(())
}

/// An argument may hold such calls too, but CodeGen emits those earlier.
fn noreturn_call_after(inserter: &Inserter, marker: Value) -> Option<Value> {
    let call_before = |end: Value| {
        let invoke = || Some(end.block().only_predecessor()?.terminator());
        let is_noreturn = |it: &Value| it.callee().is_some() && it.own_slot().has("noreturn");
        end.preceding().chain(invoke()).find(is_noreturn)
    };
    let calls: Vec<_> = ends_after(marker).into_iter().filter_map(call_before).collect();
    match calls[..] {
        [only] => Some(only),
        _ => inserter.unit.instructions().filter(|it| calls.contains(it)).last(),
    }
}

/// Each `ret` and `unreachable` that control can get to from `start` without an exception.
fn ends_after(start: Value) -> Vec<Value> {
    let (mut seen, mut waiting) = (HashSet::from([start.block()]), vec![start.block()]);
    let mut ends = Vec::new();
    while let Some(block) = waiting.pop() {
        let last = block.terminator();
        if last.is(Opcode::Return) || last.is(Opcode::Unreachable) {
            ends.push(last);
        }
        let normal = if last.is(Opcode::Invoke) { 1 } else { usize::MAX };
        waiting.extend(block.successors().take(normal).filter(|&next| seen.insert(next)));
    }
    ends
}
