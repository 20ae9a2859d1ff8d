//! `downcast`, `delete-type` and `dynamic-type`: the state is the object's own virtual table
//! pointer, which support/Types.cpp interprets. That file has the same numbers.

use std::collections::HashMap;

use obcheck_abi::Fault;

use crate::checks::{control, state};
use crate::frontend::facts::{CLASS_VARIABLE_PREFIX, Operator};
use crate::frontend::faults;
use crate::insert::marked::Marked;
use crate::insert::{Guard, Inserter};
use crate::link::support;
use crate::llvm::{Builder, IntPredicate, Module, Opcode, Unit, Value};

#[derive(Clone, Copy)]
enum Question {
    Contains,
    IsExactly,
    IsNoBase,
    IsAlive,
}

/// The answers other than a name.
const FINE: i128 = 0;
const DESTROYED: i128 = 1;
const NO_OBJECT: i128 = obcheck_abi::site::NO_OBJECT as i128;

/// The table of an object that is not to be looked at.
const UNCHECKED: u64 = 1;
/// A destroyed object points to a copy of its table that is misaligned by this much. The copy
/// still works, so `observe` adds no crash, and any constructor undoes it.
const DESTROYED_BITS: u32 = 4;
const WORD: i128 = 8;

/// Takes out the variables that stand for local classes. Gives each one's mangled name.
pub(in crate::insert) fn take_class_names(module: &Module) -> HashMap<Vec<u8>, Vec<u8>> {
    let take = |variable: Value| {
        let information = variable.initialiser()?;
        let names = (variable.name().to_vec(), information.name().strip_prefix(b"_ZTI")?.to_vec());
        variable.erase_variable();
        // It refers to those of the bases, which need not exist.
        if information.is_variable() && !information.is_used() {
            information.erase_variable();
        }
        Some(names)
    };
    let is_ours = |variable: &Value| variable.name().starts_with(CLASS_VARIABLE_PREFIX.as_bytes());
    let ours: Vec<_> = module.variables().filter(is_ours).collect();
    ours.into_iter().filter_map(take).collect()
}

pub(in crate::insert) fn check(inserter: &mut Inserter, marked: &Marked) {
    use Operator::*;
    let (mark, faults) = (marked.mark, faults::of(marked.mark.operator));
    let question = match mark.operator {
        Downcast => Question::Contains,
        Delete => Question::IsExactly,
        DeleteArray => Question::IsNoBase,
        UseMember | UseMemberFunction | UseVirtualBase | UseDynamicType | UseInDelete
        | UseDestructor => Question::IsAlive,
        _ => return,
    };
    if !marked.is_checked()
        || marked.symbol.is_empty()
        || !support::exists_for(&inserter.unit.module())
    {
        return;
    }
    let mut guard = inserter.guard(marked.call, &marked.origin);
    let answer = ask(&guard, marked, question, &marked.symbol);
    let is = |guard: &Guard, predicate, number| {
        guard.builder.compare(predicate, answer, answer.ty().constant(number))
    };
    let of_pair = |pair: usize| faults[2 * pair + usize::from(mark.is_glvalue)];
    match mark.operator {
        // An allocator overwrites the table of what has been deleted.
        UseInDelete => {
            let is_there = guard
                .builder
                .or(is(&guard, IntPredicate::EQ, FINE), is(&guard, IntPredicate::UGT, NO_OBJECT));
            control::holds(&mut guard, Fault::DeleteOfDestroyed, is_there);
        }
        Downcast | Delete | DeleteArray => {
            let mut is_fine = is(&guard, IntPredicate::EQ, FINE);
            if !marked.stored_type_name.is_empty() {
                let other = ask(&guard, marked, Question::IsExactly, &marked.stored_type_name);
                let is_being_built =
                    guard.builder.compare(IntPredicate::EQ, other, other.ty().constant(FINE));
                is_fine = guard.builder.or(is_fine, is_being_built);
            }
            state::has_type(&mut guard, of_pair(0), is_fine, answer);
        }
        _ => {
            let (is_alive, is_no_other) =
                (is(&guard, IntPredicate::NE, DESTROYED), is(&guard, IntPredicate::ULE, DESTROYED));
            state::has_type(&mut guard, of_pair(0), is_no_other, answer);
            control::holds(&mut guard, of_pair(1), is_alive);
        }
    }
}

fn ask(guard: &Guard, marked: &Marked, question: Question, class: &[u8]) -> Value {
    const NEAR_NULL: i128 = 1 << 16;
    const PAGE: i128 = 4096;
    let (module, builder, object) = (guard.module(), &guard.builder, marked.call.operand(0));
    let word = builder.integer_type(64);
    let nothing = module.constant_bytes("obcheck.unchecked", &UNCHECKED.to_le_bytes());

    // Small numbers of either sign serve as sentinels, which may be cast but not read.
    let address = builder.cast(Opcode::PtrToInt, object, word);
    let shifted = builder.add(address, word.constant(NEAR_NULL));
    let mut is_absent = builder.compare(IntPredicate::ULT, shifted, word.constant(2 * NEAR_NULL));
    // An array may have no elements. Without a stored length it has at least a word of memory,
    // unless that starts a page.
    if marked.mark.operator == Operator::DeleteArray {
        let length = match marked.mark.is_used {
            true => builder.peek(
                word,
                builder.select(is_absent, nothing, builder.offset(object, word.constant(-WORD))),
            ),
            false => builder.and(address, word.constant(PAGE - 1)),
        };
        is_absent = builder.or(is_absent, builder.compare(IntPredicate::EQ, length, word.zero()));
    }
    let table = builder.freeze(builder.peek(word, builder.select(is_absent, nothing, object)));
    let class = word.constant(support::hash(class).into());
    let how = word.constant(i128::from(marked.mark.size) << 2 | question as i128);
    support::ask_type(&module, builder, [table, class, how])
}

/// Has a destructor leave its object with the table of a destroyed one.
pub(super) fn mark_destroyed(unit: Unit, marked: &Marked) -> Option<()> {
    let (module, name) = (unit.module(), unit.name());
    // The deleting destructor has freed the object, and a base's virtual bases lie elsewhere.
    let is_last = name.ends_with(b"D1Ev") || (name.ends_with(b"D2Ev") && !marked.mark.is_used);
    let is_thunk = name.starts_with(b"_ZT");
    if !is_last || is_thunk || !marked.is_checked() || !support::exists_for(&module) {
        return None;
    }
    let class = str::from_utf8(&marked.symbol).ok()?;
    let table =
        module.variable(&format!("_ZTV{class}")).filter(|table| table.initialiser().is_some())?;
    let name = format!("obcheck.destroyed.{class}");
    let copy = module.variable(&name).unwrap_or_else(|| table.padded_copy(DESTROYED_BITS, &name));
    let offset = i128::from(DESTROYED_BITS) + WORD * i128::from(marked.mark.size);
    for end in unit.blocks().map(|block| block.terminator()).filter(|end| end.is(Opcode::Return)) {
        let builder = Builder::before(end);
        let destroyed = builder.offset(copy, builder.integer_type(64).constant(offset));
        // To LLVM the object is dead, and so is a plain store to it.
        builder.store(destroyed, unit.parameter(0)?).set_volatile();
    }
    Some(())
}
