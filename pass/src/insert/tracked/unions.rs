//! `union-member`: a function remembers which member it last made active, and at which address.
//! It forgets that at anything else that might write there.

use std::collections::HashMap;

use obcheck_abi::Fault;

use super::unmarked;
use crate::assertion::Text;
use crate::checks::control;
use crate::frontend::facts::Operator;
use crate::insert::Inserter;
use crate::insert::marked::Marked;
use crate::insert::pointers::is_marker;
use crate::llvm::{Builder, IntPredicate, Opcode, Value};

/// Each write in the function is compared with each memo.
const MOST_MEMOS: usize = 32;

/// Where an address leads, as far as its own instructions show.
#[derive(Clone, Copy, PartialEq)]
struct Place {
    variable: Option<Value>,
    offset: Option<i64>,
}

/// What is known about the unions of one type at one place.
struct Memo {
    place: Place,
    type_name: Text,
    size: u64,
    /// Only this function's own instructions can write there.
    is_private: bool,
    /// The variables that hold the address, or null, and the active member's bit.
    address: Value,
    member: Value,
}

pub(in crate::insert) fn check(inserter: &mut Inserter, markers: &[&Marked]) {
    let with = |operator| {
        markers.iter().filter(move |marked| {
            marked.mark.operator == operator && marked.call.ty().is_plain_pointer()
        })
    };
    let reads: Vec<_> = with(Operator::ReadMember)
        .filter(|marked| marked.origin.checks(Fault::UnionMember))
        .collect();
    if reads.is_empty() {
        return;
    }
    let unit = inserter.unit;
    // All questions come first, since a memo lets its union's address out.
    let mut privacy = HashMap::new();
    let mut is_private = |place: Place| {
        place.variable.is_some_and(|variable| {
            *privacy
                .entry(variable)
                .or_insert_with(|| variable.is(Opcode::Alloca) && stays_private(variable))
        })
    };
    let writes: Vec<_> = (unit.instructions())
        .filter(|&instruction| instruction.may_write() && !is_any_marker(instruction))
        .map(|write| (write, written_by(write)))
        .map(|(write, target)| (write, target, target.is_some_and(|(place, _)| is_private(place))))
        .collect();
    let reads: Vec<_> =
        reads.into_iter().map(|marked| (marked, is_private(Place::of(marked.call)))).collect();
    let activations: Vec<_> = with(Operator::ActivateMember)
        .filter_map(|marked| Some((marked, end_of(marked)?, is_private(Place::of(marked.call)))))
        .collect();

    let mut memos: Vec<Memo> = Vec::new();
    for (marked, is_private) in reads {
        if memos.len() < MOST_MEMOS && !memos.iter().any(|memo| memo.is_for(marked)) {
            memos.push(Memo::new(unit.entry().first(), marked, is_private));
        }
        if let Some(memo) = memos.iter().find(|memo| memo.is_for(marked)) {
            let mut guard = inserter.guard(marked.call, &marked.origin);
            let holds = memo.allows(&guard.builder, marked);
            control::holds(&mut guard, Fault::UnionMember, holds);
        }
    }
    for memo in &memos {
        for &(write, ..) in
            writes.iter().filter(|&&(_, target, is_private)| memo.may_lie_in(target, is_private))
        {
            Builder::before(write).store(memo.address.ty().zero(), memo.address);
        }
        for (marked, end, _) in activations.iter().filter(|(marked, _, is_private)| {
            memo.is_for(marked) || (!is_private && memo.may_be_for(marked))
        }) {
            let builder = Builder::before(end.next().expect("a block ends with a terminator"));
            builder.store(marked.call.operand(0), memo.address);
            builder.store(builder.integer_type(64).constant(marked.mark.size.into()), memo.member);
        }
    }
}

impl Memo {
    fn new(entry: Value, marked: &Marked, is_private: bool) -> Self {
        let builder = Builder::before(entry);
        let [address, member] = [marked.call.ty(), builder.integer_type(64)].map(|ty| {
            let variable = builder.alloca(ty);
            builder.store(ty.zero(), variable);
            variable
        });
        let (place, type_name) = (Place::of(marked.call), marked.origin.type_name.clone());
        Self { place, type_name, size: marked.mark.used_size, is_private, address, member }
    }

    fn has_type_of(&self, marked: &Marked) -> bool {
        (&self.type_name, self.size) == (&marked.origin.type_name, marked.mark.used_size)
    }

    fn is_for(&self, marked: &Marked) -> bool {
        self.has_type_of(marked) && self.place == Place::of(marked.call)
    }

    /// One of the two goes through a pointer. The read compares their addresses.
    fn may_be_for(&self, marked: &Marked) -> bool {
        let is_indirect = |place: Place| place.variable.is_none();
        self.has_type_of(marked)
            && !self.is_private
            && (is_indirect(self.place) || is_indirect(Place::of(marked.call)))
    }

    fn allows(&self, builder: &Builder, read: &Marked) -> Value {
        let (word, address) = (builder.integer_type(64), read.call.operand(0));
        let known = builder.load(address.ty(), self.address);
        let is_unknown = builder.or(
            builder.compare(IntPredicate::NE, known, address),
            builder.compare(IntPredicate::EQ, known, address.ty().zero()),
        );
        let allowed =
            builder.and(builder.load(word, self.member), word.constant(read.mark.size.into()));
        builder.or(is_unknown, builder.compare(IntPredicate::NE, allowed, word.zero()))
    }

    /// Without a target the write may go to anything that has escaped.
    fn may_lie_in(&self, target: Option<(Place, Option<u64>)>, target_is_private: bool) -> bool {
        let Some((Place { variable: Some(written), offset }, size)) = target else {
            return !self.is_private;
        };
        match (self.place, offset.zip(size)) {
            (Place { variable: None, .. }, _) => !target_is_private,
            (Place { variable, .. }, _) if variable != Some(written) => false,
            (Place { offset: Some(own), .. }, Some((start, size))) => {
                start < own.saturating_add_unsigned(self.size)
                    && own < start.saturating_add_unsigned(size)
            }
            _ => true,
        }
    }
}

impl Place {
    fn of(address: Value) -> Self {
        let (mut base, mut offset) = (unmarked(address), Some(0_i64));
        while base.is(Opcode::GetElementPtr) {
            offset = offset
                .zip(base.constant_offset())
                .and_then(|(inner, outer)| inner.checked_add(outer));
            base = unmarked(base.operand(0));
        }
        let variable = Some(base).filter(|base| base.is(Opcode::Alloca) || base.is_variable());
        Self { variable, offset: variable.and(offset) }
    }
}

fn stays_private(address: Value) -> bool {
    address.users().all(|user| match user.is(Opcode::GetElementPtr) || is_marker(user) {
        true => stays_private(user),
        false => {
            user.is(Opcode::Load)
                || user.stores_to(address)
                || user.is_lifetime_marker()
                || fills(user)
        }
    })
}

fn is_any_marker(instruction: Value) -> bool {
    instruction.callee().is_some_and(|callee| callee.name().starts_with(b"obcheck."))
}

fn fills(instruction: Value) -> bool {
    ["memcpy", "memmove", "memset"].iter().any(|name| instruction.calls_intrinsic(name))
}

/// The place and the size that an instruction writes, if it is that simple.
fn written_by(instruction: Value) -> Option<(Place, Option<u64>)> {
    if instruction.is(Opcode::Store) {
        Some((Place::of(instruction.operand(1)), Some(instruction.access_size())))
    } else if fills(instruction) {
        Some((
            Place::of(instruction.operand(0)),
            instruction.operand(2).as_i64().map(|size| size as u64),
        ))
    } else {
        instruction.is_lifetime_marker().then(|| (Place::of(instruction.operand(0)), None))
    }
}

/// The instruction after which the member is active.
fn end_of(marked: &Marked) -> Option<Value> {
    if !marked.mark.writes {
        return Some(marked.call);
    }
    let mut address = marked.call;
    loop {
        let leads_on = |user: &Value| {
            (user.is(Opcode::GetElementPtr) || is_marker(*user)) && user.operand(0) == address
        };
        let Some(next) = address.users().find(leads_on) else {
            return address.users().find(|&user| {
                user.stores_to(address) || (fills(user) && user.operand(0) == address)
            });
        };
        address = next;
    }
}
