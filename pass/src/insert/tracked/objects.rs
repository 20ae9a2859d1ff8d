//! `downcast`, `delete-type` and `dynamic-type`: the state is the object's own vptr, which
//! support/Types.cpp interprets. That file has the same numbers.

use obcheck_abi::{Fault, hash_of_name};
use obcheck_front::NameId;
use obcheck_front::operation::ObjectUse;

use super::host::require_support;
use crate::checks::{Guard, control, state};
use crate::insert::inserter::{Inserter, Located};
use crate::insert::marked::Marked;
use crate::link::support;
use crate::llvm::IntPredicate::{self, EQ, NE, UGT, ULE, ULT};
use crate::llvm::{Builder, Opcode, Value};

#[derive(Clone, Copy)]
enum Question {
    /// Is this the base that lies at that offset in an object of the class?
    Contains {
        base_offset: u64,
    },
    IsExactly,
    /// Is the first element of this array no base of another object?
    IsNoBase {
        has_cookie: bool,
    },
    IsAlive,
}

impl Question {
    fn number(self) -> i128 {
        match self {
            Self::Contains { base_offset } => i128::from(base_offset) << 2,
            Self::IsExactly => 1,
            Self::IsNoBase { .. } => 2,
            Self::IsAlive => 3,
        }
    }
}

/// Any answer but these is the address of the name of the type that the object has instead.
const FINE: i128 = 0;
const DESTROYED: i128 = 1;
const NO_OBJECT: i128 = obcheck_abi::site::NO_OBJECT as i128;

/// This stands in for the vptr of an object that is not to be looked at.
const UNCHECKED: u64 = 1;
/// A destroyed object points to a copy of its vtable that is misaligned by this much. The copy
/// still works, so `observe` adds no crash, and any constructor undoes it.
const DESTROYED_BITS: u32 = 4;
const WORD: i128 = 8;

pub fn downcast(
    inserter: &mut Inserter,
    marked: &Marked,
    fault: Fault,
    class: NameId,
    base_offset: u64,
    unfinished: Option<NameId>,
) -> Located {
    with_answer(inserter, marked, Question::Contains { base_offset }, class, |guard, answer| {
        let mut is_fine = is(guard, answer, EQ, FINE);
        if let Some(base) = unfinished {
            let is_being_built = is(guard, ask(guard, marked, Question::IsExactly, base), EQ, FINE);
            is_fine = guard.builder.or(is_fine, is_being_built);
        }
        state::has_type(guard, fault, is_fine, answer);
    })
}

pub fn delete(inserter: &mut Inserter, marked: &Marked, class: NameId) -> Located {
    with_answer(inserter, marked, Question::IsExactly, class, |guard, answer| {
        state::has_type(guard, Fault::DeleteType, is(guard, answer, EQ, FINE), answer);
    })
}

pub fn delete_array(
    inserter: &mut Inserter,
    marked: &Marked,
    class: NameId,
    has_cookie: bool,
) -> Located {
    with_answer(inserter, marked, Question::IsNoBase { has_cookie }, class, |guard, answer| {
        state::has_type(guard, Fault::DeleteArrayType, is(guard, answer, EQ, FINE), answer);
    })
}

/// An allocator overwrites the vptr of what has been deleted, so finding no object is a violation.
pub fn delete_alive(inserter: &mut Inserter, marked: &Marked, class: NameId) -> Located {
    with_answer(inserter, marked, Question::IsAlive, class, |guard, answer| {
        let is_there =
            guard.builder.or(is(guard, answer, EQ, FINE), is(guard, answer, UGT, NO_OBJECT));
        control::holds(guard, Fault::DeleteOfDestroyed, is_there);
    })
}

pub fn use_object(inserter: &mut Inserter, marked: &Marked, used: ObjectUse) -> Located {
    let this = inserter.unit.parameter(0);
    with_answer(inserter, marked, Question::IsAlive, used.class_name, |guard, answer| {
        let (is_alive, mut is_no_other) =
            (is(guard, answer, NE, DESTROYED), is(guard, answer, ULE, DESTROYED));
        if let Some((derived, this)) = used.of_derived.get().zip(this)
            && let Some(fault) = Fault::from_number(derived.fault).filter(|&it| guard.checks(it))
        {
            let offset = answer.ty().constant(derived.base_offset.into());
            let base = guard.builder.offset(marked.call.operand(0), offset);
            let is_another = guard.builder.compare(NE, base, this);
            control::holds(guard, fault, is_another);
            is_no_other = guard.builder.or(is_no_other, guard.builder.not(is_another));
        }
        if used.of_derived.get().is_some_and(|derived| derived.is_this) {
            return;
        }
        state::has_type(guard, used.fault_if_other_type(), is_no_other, answer);
        control::holds(guard, used.fault_if_destroyed(), is_alive);
    })
}

/// Asks about the marked object, if anything is checked there, and has `judge` check the answer.
fn with_answer(
    inserter: &mut Inserter,
    marked: &Marked,
    question: Question,
    class: NameId,
    judge: impl FnOnce(&mut Guard, Value),
) -> Located {
    require_support(inserter, marked)?;
    if marked.is_checked() {
        let mut guard = inserter.guard(marked.call, &marked.origin);
        let answer = ask(&guard, marked, question, class);
        judge(&mut guard, answer);
    }
    Ok(())
}

fn is(guard: &Guard, answer: Value, predicate: IntPredicate, number: i128) -> Value {
    guard.builder.compare(predicate, answer, answer.ty().constant(number))
}

fn ask(guard: &Guard, marked: &Marked, question: Question, class: NameId) -> Value {
    const NEAR_NULL: i128 = 1 << 16;
    const PAGE: i128 = 4096;
    let (module, builder, object) = (guard.module(), &guard.builder, marked.call.operand(0));
    let word = builder.integer_type(64);
    let nothing = module.constant_bytes("obcheck.unchecked", &UNCHECKED.to_le_bytes());

    // Small numbers of either sign serve as sentinels, which may be cast but not read.
    let address = builder.cast(Opcode::PtrToInt, object, word);
    let shifted = builder.add(address, word.constant(NEAR_NULL));
    let mut is_absent = builder.compare(ULT, shifted, word.constant(2 * NEAR_NULL));
    // An array may have no elements. Without a cookie it has at least a word of memory, unless that
    // starts a page.
    if let Question::IsNoBase { has_cookie } = question {
        let length = match has_cookie {
            true => builder.peek(
                word,
                builder.select(is_absent, nothing, builder.offset(object, word.constant(-WORD))),
            ),
            false => builder.and(address, word.constant(PAGE - 1)),
        };
        is_absent = builder.or(is_absent, builder.compare(EQ, length, word.zero()));
    }
    let vptr = builder.freeze(builder.peek(word, builder.select(is_absent, nothing, object)));
    let class = word.constant(hash_of_name(&marked.marks.name(class)).into());
    support::ask_type(&module, builder, [vptr, class, word.constant(question.number())])
}

/// Has a destructor leave its object with the vptr of a destroyed one. That needs the class's vtable
/// to be defined in this file.
pub fn destructor(
    inserter: &Inserter,
    marked: &Marked,
    class: NameId,
    address_point: u32,
    has_virtual_bases: bool,
) {
    let (unit, module) = (inserter.unit, inserter.unit.module());
    // CodeGen emits a destructor in up to three variants, which only the ABI's names tell apart. The
    // deleting one has freed the object, and the one for a base does not know where its virtual bases lie.
    let name = unit.name();
    let is_last = name.ends_with(b"D1Ev") || (name.ends_with(b"D2Ev") && !has_virtual_bases);
    let is_thunk = name.starts_with(b"_ZT");
    if !is_last || is_thunk || !marked.is_checked() || require_support(inserter, marked).is_err() {
        return;
    }
    let class = marked.marks.name(class);
    let class = String::from_utf8_lossy(&class);
    let vtable = module.variable(&format!("_ZTV{class}")).filter(|it| it.initialiser().is_some());
    let Some((vtable, object)) = vtable.zip(unit.parameter(0)) else { return };
    let name = format!("obcheck.destroyed.{class}");
    let copy = module.variable(&name).unwrap_or_else(|| vtable.padded_copy(DESTROYED_BITS, &name));
    let offset = i128::from(DESTROYED_BITS) + WORD * i128::from(address_point);
    for end in unit.blocks().map(|block| block.terminator()).filter(|end| end.is(Opcode::Return)) {
        let builder = Builder::before(end);
        let destroyed = builder.offset(copy, builder.integer_type(64).constant(offset));
        // To LLVM the object is dead, and so is a plain store to it.
        builder.store(destroyed, object).set_volatile();
    }
}
