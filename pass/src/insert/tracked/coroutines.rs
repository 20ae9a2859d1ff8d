//! `coroutine-state`: a flag in the frame says that the coroutine is running. A second resumption
//! or a destruction then enters at its last suspension, where the flag is tested.

use obcheck_abi::Fault;
use obcheck_front::{FaultSet, Skip};

use crate::checks::{control, state};
use crate::insert::inserter::{Inserter, Located};
use crate::insert::marked::Marked;
use crate::llvm::{Builder, IntPredicate, Opcode, Value};

/// The edges of the switch after a suspension. The first one suspends.
const EDGES: [(u32, Fault); 2] = [(1, Fault::CoroutineResumed), (2, Fault::CoroutineDestroyed)];

/// A frame starts with the function that resumes it, which is null after the last suspension.
pub fn resume(inserter: &mut Inserter, marked: &Marked) -> Located {
    if marked.is_checked() {
        let (mut guard, frame) =
            (inserter.guard(marked.call, &marked.origin), marked.call.operand(0));
        let function = guard.builder.peek(frame.ty(), frame);
        let is_set = guard.builder.compare(IntPredicate::NE, function, frame.ty().zero());
        state::unfinished(&mut guard, is_set);
    }
    Ok(())
}

pub fn track(inserter: &mut Inserter, marked: &Marked) {
    let unit = inserter.unit;
    let calls_of =
        |name| unit.instructions().filter(|call| call.calls_intrinsic(name)).collect::<Vec<_>>();
    let mut suspensions = calls_of("coro.suspend");
    // A coroutine stays at its final suspension, so there the flag does not matter.
    suspensions.retain(|suspension| suspension.operand(1).is_zero());
    let begins = calls_of("coro.begin");
    let ([begin], true) = (&begins[..], marked.is_checked()) else { return };
    let entry = Builder::before(unit.entry().first());
    let byte = entry.integer_type(8);
    let flag = entry.alloca(byte);
    // Volatile, because LLVM knows that a coroutine is only ever entered where it was left.
    let set = |place, is_running: bool| {
        Builder::before(place).store(byte.constant(is_running.into()), flag).set_volatile()
    };

    set(begin.next().expect("a block ends with a terminator"), true);
    add_first_suspension(inserter, marked, *begin, flag);
    for suspension in suspensions {
        let save = Some(suspension.operand(0)).filter(|save| save.is_instruction());
        set(save.unwrap_or(suspension), false);
        let Some(switch) = suspension.only_user().filter(|user| user.is(Opcode::Switch)) else {
            inserter.leave_unchecked(marked, marked.faults(), Skip::Unrecognised);
            continue;
        };
        for (edge, fault) in EDGES {
            let target = switch.block().successors().nth(edge as usize);
            let Some(target) = target.filter(|target| target.phis().next().is_none()) else {
                inserter.leave_unchecked(marked, FaultSet::of(fault), Skip::Unrecognised);
                continue;
            };
            // `await_suspend` may decline, and then leads here as well.
            set(target.first(), true);
            let entered = entry.new_block(c"obcheck.entered");
            Builder::at_end(entered, switch).jump(target);
            switch.block().set_successor(edge, entered);
            let mut guard = inserter.guard(entered.terminator(), &marked.origin);
            let running = guard.builder.load(byte, flag);
            running.set_volatile();
            let was_suspended = guard.builder.compare(IntPredicate::EQ, running, byte.zero());
            control::holds(&mut guard, fault, was_suspended);
        }
    }
    // An exception from `unhandled_exception` leaves the coroutine suspended too.
    calls_of("coro.end")
        .into_iter()
        .filter(|end| !end.operand(1).is_zero())
        .for_each(|end| set(end, false));
    unit.forget_analyses();
}

/// A frame says where its coroutine was last suspended, and before the first time that is nowhere. So
/// this adds a suspension that is prepared for at the start, but never made.
fn add_first_suspension(inserter: &mut Inserter, marked: &Marked, begin: Value, flag: Value) {
    let is_set = begin.next().expect("the flag has just been set");
    let (head, rest) = (begin.block(), is_set.next().expect("a terminator follows").split_before());
    let like = head.terminator();
    let builder = Builder::before(like);
    let save = builder.intrinsic("llvm.coro.save", &[], &[begin]);
    let running = builder.load(builder.integer_type(8), flag);
    running.set_volatile();
    let never = builder.compare(IntPredicate::EQ, running, running.ty().zero());
    let mut block = builder.new_block(c"obcheck.unsuspended");
    builder.branch(never, block, rest);
    let edge = Builder::at_end(block, like).intrinsic(
        "llvm.coro.suspend",
        &[],
        &[save, builder.boolean(false)],
    );
    let stop = |block| {
        let builder = Builder::at_end(block, like);
        let trap = builder.intrinsic("llvm.trap", &[], &[]);
        builder.unreachable();
        trap
    };
    for (number, fault) in EDGES {
        let builder = Builder::at_end(block, like);
        let (entered, other) =
            (builder.new_block(c"obcheck.entered"), builder.new_block(c"obcheck.other"));
        let is_taken =
            builder.compare(IntPredicate::EQ, edge, edge.ty().constant((number - 1).into()));
        builder.branch(is_taken, entered, other);
        let mut guard = inserter.guard(stop(entered), &marked.origin);
        let never = guard.builder.boolean(false);
        control::holds(&mut guard, fault, never);
        block = other;
    }
    stop(block);
    like.erase();
}
