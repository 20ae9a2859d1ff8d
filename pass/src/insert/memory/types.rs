//! Tells the heap watcher of the objects that are made, and asks it about their types.

use obcheck_abi::heap::{Origin, Question};
use obcheck_abi::{Fault, hash_of_name};
use obcheck_front::operation::{ClassKey, ClassUse, Deallocation};
use obcheck_front::{NameId, Skip};

use super::locals;
use super::take::Taken;
use crate::checks::{Guard, memory, state};
use crate::insert::inserter::{Inserter, Located};
use crate::link::tokens::Tokens;
use crate::llvm::{IntPredicate, Unit, Value};

fn layout_of(taken: &Taken, layout: NameId) -> Value {
    taken.marked.call.module().unnamed_bytes(&taken.marked.marks.name(layout))
}

pub fn new(taken: &Taken, layout: NameId, count: u64, is_array: bool) {
    let tokens = Tokens::before(taken.marked.call);
    let origin = if is_array { Origin::NewArray } else { Origin::New };
    tokens.remember(taken.operand(), origin, layout_of(taken, layout), count, tokens.null());
}

pub fn declare(unit: Unit, taken: &Taken, layout: NameId, count: u64) {
    // A variable that is returned lies in the caller's storage.
    let variable = taken.operand();
    if !variable.is_static_alloca() || unit.has_attribute("presplitcoroutine") {
        return;
    }
    let tokens = Tokens::before(taken.marked.call);
    let frame = tokens.builder.intrinsic("llvm.addressofreturnaddress", &[variable.ty()], &[]);
    tokens.remember(variable, Origin::Local, layout_of(taken, layout), count, frame);
    let ends = locals::ends_of(variable);
    let places = if ends.is_empty() { unit.returns() } else { ends };
    places.into_iter().for_each(|end| Tokens::before(end).forget(variable));
}

fn ask(taken: &Taken, place: Value, address: Value, question: Question, class: ClassKey) -> Value {
    let hash = hash_of_name(&taken.marked.marks.name(class.name));
    Tokens::before(place).ask(address, question, hash, class.size)
}

fn require_no_answer(guard: &mut Guard, fault: Fault, answer: Value) {
    let is_fine = guard.builder.compare(IntPredicate::EQ, answer, answer.ty().zero());
    state::has_type(guard, fault, is_fine, answer);
}

pub fn release(
    inserter: &mut Inserter,
    taken: &Taken,
    how: Deallocation,
    cookie: u64,
    class: Option<ClassKey>,
) {
    let (place, pointer) = (taken.marked.call, taken.operand());
    let refusal = Tokens::before(place).ask(pointer, how.question(), 0, cookie);
    let mut guard = inserter.guard(place, &taken.marked.origin);
    memory::may_release(&mut guard, how, refusal);
    if let Some(class) = class {
        let origin = taken.marked.origin_with_type(&taken.marked.marks.type_name(class.name));
        let mut guard = inserter.guard(place, &origin);
        let found = ask(taken, place, pointer, Question::IsWhole, class);
        let is_unreported = guard.builder.compare(IntPredicate::EQ, refusal, refusal.ty().zero());
        let found = guard.builder.select(is_unreported, found, found.ty().zero());
        require_no_answer(&mut guard, how.fault_if_other_type(), found);
    }
}

pub fn use_as(
    inserter: &mut Inserter,
    taken: &Taken,
    how: ClassUse,
    class: ClassKey,
    base_offset: u64,
) {
    let (place, base) = (taken.marked.call, taken.operand());
    let mut guard = inserter.guard(place, &taken.marked.origin);
    let (builder, word) = (&guard.builder, guard.builder.integer_type(64));
    let start = builder.offset(base, word.constant(-i128::from(base_offset)));
    let mut found = ask(taken, place, start, Question::Starts, class);
    if base_offset != 0 {
        let whole = ask(taken, place, base, Question::IsInside, class);
        found = builder.select(builder.compare(IntPredicate::NE, whole, word.zero()), whole, found);
    }
    require_no_answer(&mut guard, how.fault(), found);
}

/// A base counts as an array of one, so its end may be formed.
pub fn index(
    inserter: &mut Inserter,
    taken: &Taken,
    class: ClassKey,
    is_accessed: bool,
) -> Located {
    let offset = taken.subject.filter(|it| it.operand_count() == 2).ok_or(Skip::Unrecognised)?;
    let (base, index) = (offset.operand(0), offset.operand(1));
    let mut guard = inserter.guard(offset, &taken.marked.origin);
    let (builder, greatest) = (&guard.builder, index.ty().constant((!is_accessed).into()));
    let found = ask(taken, offset, base, Question::IsElement, class);
    let leaves = builder.compare(IntPredicate::UGT, index, greatest);
    let found = builder.select(leaves, found, found.ty().zero());
    require_no_answer(&mut guard, Fault::OffsetInOther, found);
    Ok(())
}
