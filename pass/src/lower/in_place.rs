//! Lowers the checks of a function that has thousands of them, without giving any a block.
//!
//! Several passes of LLVM's back end take more than linear time in the blocks of a function. Here a
//! run of checks is one piece of assembly, in which each jumps over its own report. That costs a
//! taken branch at run time, and is just as exact.

use std::collections::HashMap;

use super::cold::trap_if_nothing_follows;
use super::report::Reporter;
use super::test::{self, words};
use super::x86_64::{Report, Trigger};
use crate::assertion::{Assertion, Unwind};
use crate::condition::Condition;
use crate::llvm::{Builder, Opcode, Unit, Value};
use crate::semantics::Failure;

/// Up to this many checks the back end is fast enough, and up to the second if they are sparse.
const FEW_CHECKS: usize = 1500;
const MANY_CHECKS: usize = 6000;
const INSTRUCTIONS_FOR_EACH_SPARSE_CHECK: usize = 5;

/// The back end is slow on one long block too, so now and then a check gets its branch.
const LONGEST_STRETCH: usize = 256;

/// Each check needs up to three registers.
const LONGEST_RUN: usize = 3;

/// Takes from `assertions` those that are to be lowered in place.
pub fn choose<'a>(unit: Unit, assertions: &mut Vec<Assertion<'a>>) -> Vec<Assertion<'a>> {
    let count = assertions.len();
    let is_sparse = || unit.instructions().count() > count * INSTRUCTIONS_FOR_EACH_SPARSE_CHECK;
    if count <= FEW_CHECKS || (count <= MANY_CHECKS && is_sparse()) {
        return Vec::new();
    }
    let mut stretch = (unit.entry(), 0);
    let is_chosen = |assertion: &mut Assertion| {
        let block = assertion.call.block();
        stretch = (block, if block == stretch.0 { stretch.1 + 1 } else { 1 });
        // All traps share one block anyway, and a wide operand would be stored every time.
        stretch.1 % LONGEST_STRETCH != 0
            && assertion.site.failure != Failure::Traps
            && assertion.site.unwind == Unwind::Never
            && assertion.operands().iter().all(|operand| operand.bits() <= u64::BITS)
    };
    assertions.extract_if(.., is_chosen).collect()
}

/// Each assertion comes with its twins.
pub fn lower(unit: Unit, reporter: &mut Reporter, checks: Vec<(Assertion, Vec<Value>)>) {
    reload_popular_pointers(unit, checks.iter().map(|check| check.0));
    let (mut checks, mut run) = (checks.into_iter().peekable(), Vec::new());
    while let Some((assertion, twins)) = checks.next() {
        let builder = Builder::before(assertion.call);
        run.push(describe(reporter, &builder, assertion, twins));
        // A report may wait while nothing runs that can trap, or that a handler could see or change.
        let can_wait = |next: &(Assertion, _)| assertion.call.is_straight_before(next.0.call);
        if run.len() == LONGEST_RUN || !checks.peek().is_some_and(can_wait) {
            let assembler = reporter.assembler().expect("the target has the entries");
            assembler.call(&builder, &std::mem::take(&mut run)).own_slot().set("nomerge", 0);
            trap_if_nothing_follows(assertion.call);
        }
        assertion.erase();
    }
}

/// Each operand of assembly is a copy, and LLVM removes a copy in time that grows with the uses of
/// its source. So a pointer that very many checks test is read from the stack for each.
fn reload_popular_pointers<'a>(unit: Unit, assertions: impl Iterator<Item = Assertion<'a>>) {
    const MOST_USES: usize = 64;
    let mut homes: HashMap<Value, (usize, Option<Value>)> = HashMap::new();
    // The checks of one run share a reload.
    let mut last: Option<(Value, Value, Value)> = None;
    for assertion in assertions.filter(|it| it.operand(0).ty().is_plain_pointer()) {
        let (call, pointer) = (assertion.call, assertion.operand(0));
        let (uses, home) = homes.entry(pointer).or_default();
        *uses += 1;
        if *uses == MOST_USES {
            *home = give_a_home(unit, pointer);
        }
        if let Some(home) = *home {
            let shared = last.filter(|last| last.1 == pointer && last.0.next() == Some(call));
            let reload =
                shared.map_or_else(|| Builder::before(call).load(pointer.ty(), home), |it| it.2);
            reload.set_volatile();
            assertion.set_operand(0, reload);
            last = Some((call, pointer, reload));
        }
    }
}

/// Stores the pointer where it is made. None if there is no such place.
fn give_a_home(unit: Unit, pointer: Value) -> Option<Value> {
    let is_ordinary = |it: &Value| !it.is(Opcode::Phi) && !it.is(Opcode::LandingPad);
    let place = match pointer.is_instruction() {
        true => pointer.following().find(is_ordinary)?,
        false => unit.entry().instructions().find(|it| !it.is_static_alloca())?,
    };
    let home = Builder::before(unit.entry().first()).alloca(pointer.ty());
    Builder::before(place).store(pointer, home);
    Some(home)
}

fn describe(
    reporter: &mut Reporter,
    builder: &Builder,
    assertion: Assertion,
    twins: Vec<Value>,
) -> Report {
    let (call, first) = (assertion.call, assertion.operand(0));
    let (trigger, test) = match assertion.site.condition {
        Condition::NonNull if !call.is_used() => (Trigger::IfNull(first), None),
        Condition::Aligned(bytes @ ..=256) if !call.is_used() => {
            (Trigger::IfAnyBit(first, (bytes - 1) as u8), None)
        }
        _ => {
            let test = test::build(assertion, twins);
            call.replace_uses(test.violated);
            let byte = builder.resize(test.violated, builder.integer_type(8), false);
            (Trigger::IfAnyBit(byte, 1), Some(test))
        }
    };
    let words = words(assertion, test.as_ref(), builder);
    Report { trigger, ..reporter.describe(builder, assertion, &words) }
}
