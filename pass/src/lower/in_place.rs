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
use crate::dense::MOST_CHECKS;
use crate::llvm::{Builder, Opcode, Unit, Value};
use crate::semantics::Failure;

/// The back end is slow on one long block too, so one check in this many gets a real branch.
const LONGEST_STRETCH: usize = 256;

/// The most checks that share one piece of assembly. Each of them needs up to three registers.
const LONGEST_RUN: usize = 3;

/// Takes from `assertions` those that are to be lowered in place.
pub fn choose<'a>(unit: Unit, assertions: &mut Vec<Assertion<'a>>) -> Vec<Assertion<'a>> {
    if assertions.len() <= MOST_CHECKS {
        return Vec::new();
    }
    let mut stretch = (unit.entry(), 0);
    let is_chosen = |assertion: &mut Assertion| {
        let block = assertion.call.block();
        stretch = (block, if block == stretch.0 { stretch.1 + 1 } else { 1 });
        // A trap has no report to jump over, and a wide operand would be stored every time.
        stretch.1 % LONGEST_STRETCH != 0
            && assertion.site.failure != Failure::Traps
            && assertion.site.unwind == Unwind::Never
            && assertion.site.condition.has_exact_test()
            && assertion.operands().iter().all(|operand| operand.bits() <= u64::BITS)
    };
    assertions.extract_if(.., is_chosen).collect()
}

/// Lowers the assertions, each of which is paired with its twins.
pub fn lower(unit: Unit, reporter: &mut Reporter, checks: Vec<(Assertion, Vec<Value>)>) {
    reload_popular_operands(unit, &checks.iter().map(|check| check.0).collect::<Vec<_>>());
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
/// its source. So a value that very many checks test is read from the stack for each.
fn reload_popular_operands(unit: Unit, assertions: &[Assertion]) {
    const MOST_USES: usize = 64;
    let mut uses: HashMap<Value, usize> = HashMap::new();
    assertions.iter().for_each(|it| *uses.entry(it.operand(0)).or_default() += 1);
    let mut slots = HashMap::new();
    // The checks of one run share a reload.
    let mut last: Option<(Value, Value, Value)> = None;
    for assertion in assertions {
        let (call, value) = (assertion.call, assertion.operand(0));
        if uses[&value] > MOST_USES
            && !value.is_constant()
            && let Some(slot) = *slots.entry(value).or_insert_with(|| spill(unit, value))
        {
            let reload = match last {
                Some((before, same, reload)) if same == value && before.next() == Some(call) => {
                    reload
                }
                _ => Builder::before(call).load(value.ty(), slot),
            };
            reload.set_volatile();
            assertion.set_operand(0, reload);
            last = Some((call, value, reload));
        }
    }
}

/// Stores the value in a new stack slot as soon as it is defined, and returns the slot. Returns
/// None if no instruction can follow the definition in its block.
fn spill(unit: Unit, value: Value) -> Option<Value> {
    let is_ordinary = |it: &Value| !it.is(Opcode::Phi) && !it.is(Opcode::LandingPad);
    let place = match value.is_instruction() {
        true => value.following().find(is_ordinary)?,
        false => unit.entry().instructions().find(|it| !it.is_static_alloca())?,
    };
    let slot = Builder::before(unit.entry().first()).alloca(value.ty());
    Builder::before(place).store(value, slot);
    Some(slot)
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
