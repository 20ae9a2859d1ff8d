//! `uninitialized`: a flag beside each local variable says whether it has been set. The flags
//! become SSA values at once, so a read that every path has prepared gets no assertion at all.

use std::collections::{HashMap, HashSet};

use obcheck_front::Skip;
use obcheck_front::operation::{OnPointer, Operation};

use crate::checks::state;
use crate::insert::inserter::Inserter;
use crate::insert::marked::Marked;
use crate::insert::marker::{self, unwrapped};
use crate::llvm::{Builder, Opcode, Value};

/// Takes out the initialisers that carry the markers of declarations. Each is known by being the next
/// store, so this comes before any check adds one.
pub fn remove_initialisers(inserter: &Inserter, markers: &[&Marked]) {
    let declare = Operation::PointerOperand(OnPointer::Declare);
    for marked in markers.iter().filter(|it| it.operation == declare) {
        match own_store(marked.call) {
            Some(store) => store.erase(),
            None => inserter.leave_unchecked(marked, marked.faults(), Skip::Unrecognised),
        }
    }
}

pub fn check_all(inserter: &mut Inserter, markers: &[&Marked]) {
    let with =
        |what| markers.iter().filter(move |it| it.operation == Operation::PointerOperand(what));
    let mut flag_of = HashMap::new();
    let (mut flags, mut reads) = (Vec::new(), Vec::new());
    for marked in with(OnPointer::ReadVariable) {
        let variable = unwrapped(marked.call);
        let flag = *flag_of
            .entry(variable)
            .or_insert_with(|| new_flag(variable).inspect(|&flag| flags.push(flag)));
        if let Some(flag) = flag {
            // Promotion replaces the load, so something else has to hold its value.
            let builder = Builder::before(marked.call);
            let is_set = builder.load(builder.integer_type(1), flag);
            reads.push((marked, variable, builder.not(is_set)));
        } else {
            inserter.leave_unchecked(marked, marked.faults(), Skip::AddressEscapes);
        }
    }
    for marked in with(OnPointer::Declare) {
        if let Some(&Some(flag)) = flag_of.get(&unwrapped(marked.call)) {
            let builder = Builder::before(marked.call);
            builder.store(builder.boolean(false), flag);
        }
    }
    // Where a handler may throw, the edges to the landing pads are missing until lowering.
    if !inserter.is_throwing {
        flags.into_iter().for_each(Value::promote);
        settle_phis(reads.iter().map(|&(_, _, holder)| holder.operand(0)));
    }
    for (marked, variable, holder) in reads {
        let mut guard = inserter.guard(marked.call, &marked.origin);
        state::initialised(&mut guard, holder.operand(0), variable, variable.allocated_type());
        holder.erase();
    }
}

/// Replaces each phi that only `true` can reach. LLVM gives up on that in an interpreter's loop,
/// where a phi has too many operands.
fn settle_phis(flags: impl Iterator<Item = Value>) {
    let mut phis: Vec<Value> = Vec::new();
    let mut always_set = HashSet::new();
    let mut pending: Vec<Value> = flags.collect();
    while let Some(flag) = pending.pop() {
        if flag.is(Opcode::Phi) && always_set.insert(flag) {
            phis.push(flag);
            pending.extend(flag.operands());
        }
    }
    pending.extend(phis.iter().filter(|phi| phi.operands().any(Value::is_zero)));
    while let Some(flag) = pending.pop() {
        if always_set.remove(&flag) {
            pending.extend(flag.users());
        }
    }
    for phi in phis.into_iter().filter(|phi| always_set.contains(phi)) {
        phi.replace_and_erase(phi.ty().constant(1));
    }
}

/// The store of the initialiser that carries a declaration's marker.
fn own_store(marker: Value) -> Option<Value> {
    marker
        .following()
        .find(|store| store.is(Opcode::Store))
        .filter(|store| store.stores_to(marker.operand(0)))
}

/// None if something other than this function's own stores could set the variable.
fn new_flag(variable: Value) -> Option<Value> {
    let mut stores = Vec::new();
    if !variable.is_static_alloca() || !collect_stores(variable, &mut stores) {
        return None;
    }
    let builder = Builder::before(variable);
    let flag = builder.alloca(builder.integer_type(1));
    builder.store(builder.boolean(false), flag);
    for store in stores {
        Builder::before(store).store(builder.boolean(true), flag);
    }
    Some(flag)
}

/// Returns false if the address escapes.
fn collect_stores(address: Value, stores: &mut Vec<Value>) -> bool {
    address.users().all(|user| {
        if user.stores_to(address) {
            stores.push(user);
            return true;
        }
        if marker::is_on_pointer(user) {
            collect_stores(user, stores)
        } else {
            is_only_read(user, 0)
        }
    })
}

/// In C++, `c ? a : b` chooses between addresses.
fn is_only_read(user: Value, depth: u32) -> bool {
    const DEEPEST_CHOICE: u32 = 32;
    user.is(Opcode::Load)
        || user.is_lifetime_marker()
        || (user.is(Opcode::Phi)
            && depth < DEEPEST_CHOICE
            && user.users().all(|next| is_only_read(next, depth + 1)))
}
