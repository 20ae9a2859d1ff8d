//! The checks of the group `objects`.
//!
//! ```text
//! take      takes their markers out, before any other locator looks at the function
//! locals    fills a local variable with tokens where its scope begins and ends
//! blocks    does the same for what is allocated and freed
//! classes   does the same round constructors and destructors
//! types     tells the heap watcher of objects, and asks it about them
//! ```

mod blocks;
mod classes;
pub mod locals;
mod take;
mod types;
mod wanted;

pub use take::take;

use take::Taken;
use wanted::{Wanted, replaces_unwritten};

use obcheck_abi::heap::found_name;
use obcheck_front::operation::{OnFunction, OnMemory, Operation, ScalarRead};
use obcheck_front::{FaultSet, NameId, Skip};

use super::inserter::{Inserter, Located};
use super::marked::Marked;
use super::tracked::host::require_support;
use crate::checks::{control, memory, state};
use crate::condition::token;
use crate::link::tokens::Tokens;
use crate::llvm::{Opcode, Value};

/// `of_function` are the marks of the whole function.
pub fn check_all(inserter: &mut Inserter, taken: Vec<Taken>, of_function: &[Marked]) {
    let mut places = blocks::Places::default();
    let explicit = classes::explicit_calls(&taken);
    for it in &taken {
        let located = match it.what {
            OnMemory::Certain { .. } => Ok(()),
            _ => require_support(inserter, &it.marked),
        };
        if let Err(why) = located.and_then(|()| check(inserter, it, &explicit, &mut places)) {
            inserter.leave_unchecked(&it.marked, it.marked.faults(), why);
        }
    }
    for marked in of_function.iter().filter(|it| require_support(inserter, it).is_ok()) {
        match marked.operation {
            _ if marked.marks.sanitizers.memory => {}
            Operation::Function(OnFunction::Storage { fills_locals }) => {
                let wanted = Wanted::by(marked);
                if fills_locals {
                    locals::fill(inserter.unit, wanted);
                }
                blocks::fill(inserter.unit, wanted, &places);
            }
            Operation::Function(OnFunction::DestroysPart { offset, size })
                if marked.is_checked() =>
            {
                classes::destroy_part(inserter.unit, offset, size);
            }
            _ => {}
        }
    }
    taken.into_iter().for_each(Taken::finish);
}

fn check(
    inserter: &mut Inserter,
    taken: &Taken,
    explicit: &[Value],
    places: &mut blocks::Places,
) -> Located {
    let marked = &taken.marked;
    // MemorySanitizer finds the same faults, and would take a token for a value.
    let has_tokens = !marked.marks.sanitizers.memory;
    match taken.what {
        OnMemory::Read(how) | OnMemory::Update(how) => {
            if has_tokens && (marked.is_checked() || replaces_unwritten(marked)) {
                read(inserter, taken, how)?;
            }
        }
        _ if !marked.is_checked() => {}
        OnMemory::Destroy { size, witness, may_free_itself } if has_tokens => {
            classes::destroy(inserter, taken, size, witness.get(), may_free_itself)?;
        }
        OnMemory::DeclareDestructible { witness } if has_tokens => {
            classes::check_end_of_scope(inserter, taken, witness, explicit);
        }
        OnMemory::AwaitConstruction { offset, size, has_started } if has_tokens => {
            classes::await_construction(inserter.unit, taken, offset, size, has_started);
        }
        OnMemory::Destroy { .. }
        | OnMemory::DeclareDestructible { .. }
        | OnMemory::AwaitConstruction { .. } => {}
        OnMemory::New { layout, count, is_array } => types::new(taken, layout, count, is_array),
        OnMemory::DeclareObject { layout, count } => {
            types::declare(inserter.unit, taken, layout, count);
        }
        OnMemory::Reuse => Tokens::before(marked.call).forget(taken.operand()),
        OnMemory::Release { how, cookie, class } => {
            places.note(taken);
            types::release(inserter, taken, how, cookie, class.get());
        }
        OnMemory::UseAs { how, class, base_offset } => {
            types::use_as(inserter, taken, how, class, base_offset);
        }
        OnMemory::Index { class, is_accessed } => {
            types::index(inserter, taken, class, is_accessed)?
        }
        OnMemory::Certain { found, .. } => certain(inserter, marked, marked.faults(), found.get()),
    }
    Ok(())
}

fn read(inserter: &mut Inserter, taken: &Taken, how: ScalarRead) -> Located {
    let Some(value) = taken.subject else { return Ok(()) };
    if !token::suits(value.ty()) {
        return Err(Skip::Unrecognised);
    }
    let place = value.following().find(|it| !it.is(Opcode::Phi)).ok_or(Skip::Unrecognised)?;
    let users = Vec::from_iter(value.users());
    let mut guard = inserter.guard(place, &taken.marked.origin);
    if let Some(is_replaced) = memory::holds_value(&mut guard, value, how) {
        let replaced = guard.builder.select(is_replaced, value.ty().zero(), value);
        for user in users {
            let uses = (0..user.operand_count()).filter(|&index| user.operand(index) == value);
            Vec::from_iter(uses).into_iter().for_each(|index| user.set_operand(index, replaced));
        }
    }
    Ok(())
}

fn certain(inserter: &mut Inserter, marked: &Marked, faults: FaultSet, found: Option<NameId>) {
    let mut guard = inserter.guard(marked.call, &marked.origin);
    let never = guard.builder.boolean(false);
    for fault in faults.iter() {
        match found.map(|name| found_name(&marked.marks.name(name))) {
            Some(name) => {
                let name = guard.module().unnamed_bytes(&name);
                state::has_type(&mut guard, fault, never, name);
            }
            None => _ = control::holds(&mut guard, fault, never),
        }
    }
}
