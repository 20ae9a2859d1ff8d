//! The checks on static and thread-local objects. A local one gets a word beside its guard: zero,
//! the thread that is initialising it, or `DESTROYED`. support/Statics.cpp has the rest.

use std::collections::HashSet;

use obcheck_abi::Fault;
use obcheck_front::{FaultSet, Skip};

use super::frames::Record;
use super::host::require_support;
use crate::checks::{Guard, control};
use crate::insert::inserter::{Inserter, Located};
use crate::insert::marked::Marked;
use crate::link::support;
use crate::llvm::{Block, Builder, IntPredicate, Module, Opcode, Type, Unit, Value};

const DESTROYED: i128 = -1;
const REGISTRARS: [&str; 2] = ["__cxa_atexit", "__cxa_thread_atexit"];

/// What CodeGen makes of the declaration of a local static.
struct Initialisation {
    guard: Value,
    /// Reached if the guard is not set.
    attempt: Block,
    /// Where the initialiser starts, and whether the guard has been locked on the way.
    start: Block,
    is_locked: bool,
    /// The blocks from there on, without those for exceptions.
    body: Vec<Block>,
    end: Block,
}

fn calls(instruction: Value, name: &str) -> bool {
    instruction.callee().is_some_and(|callee| callee.name() == name.as_bytes())
}

/// Skips the jump that is left of a marker that could throw.
fn next_in_line(instruction: Value) -> Option<Value> {
    let is_jump = instruction.is(Opcode::Br) && instruction.operand_count() == 1;
    if is_jump {
        instruction.block().successors().next().map(Block::first)
    } else {
        instruction.next()
    }
}

impl Initialisation {
    fn after(marker: Value) -> Option<Self> {
        const FARTHEST: usize = 16;
        let is_guard = |value: &Value| value.is_variable() && value.name().starts_with(b"_ZGV");
        let (user, guard) = std::iter::successors(marker.next(), |&at| next_in_line(at))
            .take(FARTHEST)
            .take_while(|&instruction| instruction.callee() != marker.callee())
            .find_map(|instruction| Some((instruction, instruction.operands().find(is_guard)?)))?;
        let mut ways = user.block().successors();
        let (attempt, end) = (ways.next()?, ways.next()?);
        let is_locked = attempt
            .instructions()
            .any(|call| calls(call, "__cxa_guard_acquire") && call.operand(0) == guard);
        let start = if is_locked { attempt.successors().next()? } else { attempt };

        let (mut body, mut seen) = (vec![start], HashSet::from([start, end]));
        for index in 0.. {
            let Some(&block) = body.get(index) else { break };
            let usual = if block.terminator().is(Opcode::Invoke) { 1 } else { usize::MAX };
            body.extend(block.successors().take(usual).filter(|&next| seen.insert(next)));
        }
        Some(Self { guard, attempt, start, is_locked, body, end })
    }

    fn instructions(&self) -> impl Iterator<Item = Value> {
        self.body.iter().flat_map(|block| block.instructions())
    }

    fn state(&self, module: &Module, builder: &Builder) -> Value {
        self.beside_guard(module, builder, "state", builder.integer_type(32))
    }

    /// The address of a variable that is shared among files and threads just as the guard is.
    fn beside_guard(&self, module: &Module, builder: &Builder, role: &str, ty: Type) -> Value {
        let name = format!("__obcheck_v1_{role}{}", String::from_utf8_lossy(self.guard.name()));
        let variable = module.variable(&name).unwrap_or_else(|| self.guard.companion(ty, &name));
        match variable.is_thread_local() {
            true => builder.intrinsic("llvm.threadlocal.address", &[variable.ty()], &[variable]),
            false => variable,
        }
    }

    fn state_is_not(&self, guard: &Guard, value: Value) -> Value {
        let builder = &guard.builder;
        let state = builder.relaxed(builder.load(value.ty(), self.state(&guard.module(), builder)));
        builder.compare(IntPredicate::NE, state, value)
    }

    fn set_state(&self, module: &Module, place: Value, value: Value) {
        let builder = Builder::before(place);
        builder.relaxed(builder.store(value, self.state(module, &builder)));
    }

    /// The instructions before which the initialiser is over, in one way or the other.
    fn exits(&self, unit: Unit) -> Vec<Value> {
        if self.is_locked {
            let unlocks = |&call: &Value| {
                calls(call, "__cxa_guard_release") || calls(call, "__cxa_guard_abort")
            };
            return self.guard.users().filter(unlocks).collect();
        }
        let leaves = |block: &&Block| {
            block.terminator().is(Opcode::Return) || block.successors().any(|next| next == self.end)
        };
        let mut exits: Vec<Value> =
            self.body.iter().filter(leaves).map(|block| block.terminator()).collect();
        // Without a lock to undo, CodeGen may have made no landing pad.
        let mut cleanup = None;
        for call in self.instructions().filter(|call| call.callee().is_some()).collect::<Vec<_>>() {
            if call.is(Opcode::Invoke) {
                exits.extend(
                    call.landing_pad()
                        .instructions()
                        .find(|pad| pad.is(Opcode::LandingPad))
                        .and_then(Value::next),
                );
            } else if call.may_throw() && !unit.has_attribute("nounwind") {
                call.into_invoke(*cleanup.get_or_insert_with(|| unit.new_cleanup()));
            }
        }
        exits.extend(cleanup.map(Block::terminator));
        unit.forget_analyses();
        exits
    }
}

pub fn declaration(inserter: &mut Inserter, marked: &Marked) -> Located {
    require_support(inserter, marked)?;
    let (unit, module) = (inserter.unit, inserter.unit.module());
    let found = Initialisation::after(marked.call).ok_or(Skip::NoGuard)?;
    let number = marked.call.ty();

    let registration = found.instructions().find(|&call| is_registration(call));
    if let Some(call) = registration.filter(|_| marked.origin.checks(Fault::StaticDestroyed)) {
        // Handlers run backwards, so this one follows the destructor.
        let builder = Builder::before(call);
        register(&module, &builder, call, support::SET_DESTROYED, found.state(&module, &builder));
        let mut guard = inserter.guard(marked.call, &marked.origin);
        let exists = found.state_is_not(&guard, number.constant(DESTROYED));
        control::holds(&mut guard, Fault::StaticDestroyed, exists);
    }

    if !found.is_locked && inserter.is_throwing {
        // The state would have to be reset on the way that a handler's exception takes, which is not
        // there yet.
        inserter.leave_unchecked(
            marked,
            FaultSet::of(Fault::StaticRecursion),
            Skip::ThrowingHandler,
        );
    } else if marked.origin.checks(Fault::StaticRecursion) {
        let (first, start) = (found.attempt.first(), found.start.first());
        let mut guard = inserter.guard(first, &marked.origin);
        let thread = if found.is_locked {
            support::thread(&module, &guard.builder)
        } else {
            number.constant(1)
        };
        let mut is_first = found.state_is_not(&guard, thread);
        // A `longjmp` out of a locked initialiser leaves it locked, so no correct program tries again.
        if !found.is_locked {
            let (record, builder) = (Record::new(unit, found.guard), &guard.builder);
            let latest =
                |builder: &Builder| found.beside_guard(&module, builder, "frame", found.guard.ty());
            is_first =
                builder.not(record.is_of_a_caller(builder, builder.not(is_first), latest(builder)));
            let builder = Builder::before(start);
            record.leave(&builder, latest(&builder));
        }
        control::holds(&mut guard, Fault::StaticRecursion, is_first);
        found.set_state(&module, start, thread);
        found
            .exits(unit)
            .into_iter()
            .for_each(|exit| found.set_state(&module, exit, number.zero()));
    }
    Ok(())
}

pub fn exit(inserter: &mut Inserter, marked: &Marked) -> Located {
    require_support(inserter, marked)?;
    if marked.is_checked() {
        let mut guard = inserter.guard(marked.call, &marked.origin);
        let is_destroying = support::is_destroying(&guard.module(), &guard.builder);
        let is_outside =
            guard.builder.compare(IntPredicate::EQ, is_destroying, is_destroying.ty().zero());
        control::holds(&mut guard, Fault::ExitDuringDestruction, is_outside);
    }
    Ok(())
}

/// Puts each destructor between two more handlers. It waits until LLVM has dropped the empty ones.
pub fn announce_destructors(module: &Module) {
    let registrars = REGISTRARS
        .iter()
        .filter_map(|name| module.function(name))
        .filter(|_| support::exists_for(module));
    for call in
        registrars.flat_map(Value::users).filter(|&call| is_registration(call)).collect::<Vec<_>>()
    {
        if call.operand(0).name() != support::SET_DESTROYED.as_bytes() {
            let (after, null) =
                (call.next().expect("a block ends with a terminator"), call.operand(1).ty().zero());
            register(module, &Builder::before(call), call, support::END_DESTROYING, null);
            register(module, &Builder::before(after), call, support::BEGIN_DESTROYING, null);
        }
    }
}

/// Has `state` changed before any destructor runs that the module has registered so far. Returns false
/// if that cannot be done.
pub fn clear_before_destructors(module: &Module, builder: &Builder, state: Value) -> bool {
    let registrar = module.function(REGISTRARS[0]);
    let Some(model) = registrar.into_iter().flat_map(Value::users).find(|&it| is_registration(it))
    else {
        return true;
    };
    support::exists_for(module)
        .then(|| register(module, builder, model, support::SET_DESTROYED, state))
        .is_some()
}

fn is_registration(call: Value) -> bool {
    call.is(Opcode::Call)
        && REGISTRARS.iter().any(|name| calls(call, name))
        && call.operand_count() == 4
        && call.operands().all(|operand| operand.ty().is_plain_pointer())
}

/// Registers one more handler in the same list as `model` does.
fn register(module: &Module, builder: &Builder, model: Value, handler: &str, argument: Value) {
    let handler = support::exit_handler(module, handler, argument.ty());
    builder.call(model.callee().expect("it is a call"), &[handler, argument, model.operand(2)]);
}
