//! `union-member`: a function remembers which member it last made active, and at which address.
//! It forgets that at anything else that might write there, except a call that `handover` covers.

use std::collections::HashMap;

use obcheck_abi::Fault;
use obcheck_front::Skip;
use obcheck_front::operation::{OnPointer, Operation, UnionMembers};

use super::handover::{Baton, Knowledge};
use crate::assertion::{Text, Unwind};
use crate::checks::control;
use crate::insert::inserter::Inserter;
use crate::insert::marked::{Marked, Marks};
use crate::insert::marker::{self, unwrapped};
use crate::link::support;
use crate::llvm::{Builder, IntPredicate, Module, Opcode, Value};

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
    known: Knowledge,
}

/// A marked read of a union, or what makes one of its members active.
#[derive(Clone, Copy)]
struct Access<'a> {
    marked: &'a Marked<'a>,
    union: UnionMembers,
}

/// Finds the functions that take part in a handover, each for one type of union.
pub fn users(module: &Module, marks: &Marks) -> HashMap<Value, (Text, u64)> {
    let is_hosted = !marks.language.is_freestanding && support::exists_for(module);
    if !is_hosted || !marks.checks_anywhere(Fault::UnionMember) {
        return HashMap::new();
    }
    let first_union = |function: Value| {
        function.body().find_map(|call| {
            let marked = marks.get(call, marker::number(call)?, Unwind::Never)?;
            let Operation::PointerOperand(OnPointer::ReadMember(it) | OnPointer::AssignMember(it)) =
                marked.operation
            else {
                return None;
            };
            (it.is_handed_over && Place::of(call).variable.is_none())
                .then(|| (marked.canonical_type(), it.union_size))
        })
    };
    let functions = module.functions().filter(|it| !it.own_slot().has("presplitcoroutine"));
    functions.filter_map(|it| Some((it, first_union(it)?))).collect()
}

pub fn check_all(inserter: &mut Inserter, marks: &Marks, markers: &[&Marked]) {
    // With each activation goes the instruction after which the member is active.
    let (mut reads, mut activations) = (Vec::new(), Vec::new());
    for &marked in markers.iter().filter(|it| it.call.ty().is_plain_pointer()) {
        match marked.operation {
            Operation::PointerOperand(OnPointer::ReadMember(union)) if marked.is_checked() => {
                reads.push(Access { marked, union });
            }
            Operation::PointerOperand(OnPointer::InitialiseMember(union)) => {
                activations.push((Access { marked, union }, marked.call));
            }
            // Any other write than a plain store just makes the function forget the member.
            Operation::PointerOperand(OnPointer::AssignMember(union)) => {
                activations
                    .extend(store_through(marked.call).map(|end| (Access { marked, union }, end)));
            }
            _ => {}
        }
    }
    let unit = inserter.unit;
    let own = marks.union_users.get(&unit.address());
    let takes_part = |call: Value| {
        let callee = call.callee().filter(|_| !call.is_musttail_call())?;
        Some((call, callee, marks.union_users.get(&callee)?))
    };
    let handovers = match marks.union_users.is_empty() || unit.has_attribute("presplitcoroutine") {
        true => Vec::new(),
        false => Vec::from_iter(unit.instructions().filter_map(takes_part)),
    };
    if reads.is_empty() && own.is_none() && handovers.is_empty() {
        return;
    }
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
    let reads: Vec<_> = reads.into_iter().map(|read| (read, is_private(read.place()))).collect();
    let activations: Vec<_> =
        activations.into_iter().map(|(it, end)| (it, end, is_private(it.place()))).collect();

    let (mut memos, start): (Vec<Memo>, _) = (Vec::new(), unit.entry().first());
    for (type_name, size) in own.into_iter().chain(handovers.iter().map(|it| it.2)) {
        if memos.len() < MOST_MEMOS / 2
            && !memos.iter().any(|memo| memo.is_indirect(type_name, *size))
        {
            memos.push(Memo::new(start, Place::INDIRECT, type_name.clone(), *size, false));
        }
    }
    for (read, is_private) in reads {
        let marked = read.marked;
        if memos.len() < MOST_MEMOS && !memos.iter().any(|memo| memo.is_for(read)) {
            let (type_name, size) = (marked.canonical_type(), read.union.union_size);
            memos.push(Memo::new(start, read.place(), type_name, size, is_private));
        }
        let Some(memo) = memos.iter().find(|memo| memo.is_for(read)) else {
            inserter.leave_unchecked(marked, marked.faults(), Skip::ManyUnions);
            continue;
        };
        let mut guard = inserter.guard(marked.call, &marked.origin);
        let holds = memo.allows(&guard.builder, read);
        control::holds(&mut guard, Fault::UnionMember, holds);
    }
    let indirect = |union: &(Text, u64)| memos.iter().find(|it| it.is_indirect(&union.0, union.1));
    for &(call, callee, union) in &handovers {
        let Some(memo) = indirect(union) else { continue };
        memo.known.give(call, Baton::Into(callee));
        let Some(next) = call.after_return() else { continue };
        let sharing = memos
            .iter()
            .filter(|it| !it.is_private && (&it.type_name, it.size) == (&union.0, union.1));
        memo.known.take(next, Baton::OutOf(callee));
        sharing.for_each(|other| other.known.copy_from(memo.known, next));
    }
    if let Some(memo) = own.and_then(indirect) {
        memo.known.take(start, Baton::Into(unit.address()));
        unit.returns()
            .into_iter()
            .for_each(|end| memo.known.give(end, Baton::OutOf(unit.address())));
    }
    for memo in &memos {
        let Knowledge { address, member } = memo.known;
        for &(write, ..) in
            writes.iter().filter(|&&(_, target, is_private)| memo.may_lie_in(target, is_private))
        {
            Builder::before(write).store(address.ty().zero(), address);
        }
        for (access, end, _) in activations.iter().filter(|&&(access, _, is_private)| {
            memo.is_for(access) || (!is_private && memo.may_be_for(access))
        }) {
            let builder = Builder::before(end.next().expect("a block ends with a terminator"));
            builder.store(access.marked.call.operand(0), address);
            builder.store(builder.integer_type(64).constant(access.union.members.into()), member);
        }
    }
}

impl Access<'_> {
    fn place(self) -> Place {
        Place::of(self.marked.call)
    }
}

impl Memo {
    fn new(entry: Value, place: Place, type_name: Text, size: u64, is_private: bool) -> Self {
        let builder = Builder::before(entry);
        let word = builder.integer_type(64);
        let [address, member] = [word.pointer(), word].map(|ty| {
            let variable = builder.alloca(ty);
            builder.store(ty.zero(), variable);
            variable
        });
        Self { place, type_name, size, is_private, known: Knowledge { address, member } }
    }

    fn is_indirect(&self, type_name: &Text, size: u64) -> bool {
        (self.place, &self.type_name, self.size) == (Place::INDIRECT, type_name, size)
    }

    fn has_type_of(&self, access: Access) -> bool {
        (&self.type_name, self.size) == (&access.marked.canonical_type(), access.union.union_size)
    }

    fn is_for(&self, access: Access) -> bool {
        self.has_type_of(access) && self.place == access.place()
    }

    /// One of the two goes through a pointer. The read compares their addresses.
    fn may_be_for(&self, access: Access) -> bool {
        let is_indirect = |place: Place| place.variable.is_none();
        self.has_type_of(access)
            && !self.is_private
            && (is_indirect(self.place) || is_indirect(access.place()))
    }

    fn allows(&self, builder: &Builder, read: Access) -> Value {
        let (word, address) = (builder.integer_type(64), read.marked.call.operand(0));
        let known = builder.load(address.ty(), self.known.address);
        let is_unknown = builder.or(
            builder.compare(IntPredicate::NE, known, address),
            builder.compare(IntPredicate::EQ, known, address.ty().zero()),
        );
        let allowed = builder
            .and(builder.load(word, self.known.member), word.constant(read.union.members.into()));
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
    const INDIRECT: Self = Self { variable: None, offset: None };

    fn of(address: Value) -> Self {
        let (mut base, mut offset) = (unwrapped(address), Some(0_i64));
        while base.is(Opcode::GetElementPtr) {
            offset = offset
                .zip(base.constant_offset())
                .and_then(|(inner, outer)| inner.checked_add(outer));
            base = unwrapped(base.operand(0));
        }
        let variable = Some(base).filter(|base| base.is(Opcode::Alloca) || base.is_variable());
        Self { variable, offset: variable.and(offset) }
    }
}

fn stays_private(address: Value) -> bool {
    address.users().all(|user| {
        match user.is(Opcode::GetElementPtr) || marker::is_on_pointer(user) {
            true => stays_private(user),
            false => {
                user.is(Opcode::Load)
                    || user.stores_to(address)
                    || user.is_lifetime_marker()
                    || fills(user)
            }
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
        instruction.is_lifetime_marker().then(|| (Place::of(instruction.marked_variable()), None))
    }
}

/// The store or copy to this address, or to one that is computed from it.
fn store_through(mut address: Value) -> Option<Value> {
    loop {
        let leads_on = |user: &Value| {
            (user.is(Opcode::GetElementPtr) || marker::is_on_pointer(*user))
                && user.operand(0) == address
        };
        let Some(next) = address.users().find(leads_on) else {
            return address.users().find(|&user| {
                user.stores_to(address) || (fills(user) && user.operand(0) == address)
            });
        };
        address = next;
    }
}
