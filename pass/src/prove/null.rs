//! What is known about null pointers.
//!
//! LLVM's own reasoning will not do: it takes passing a pointer as `this` for proof that it is not
//! null, but such a call need not fault, and the next use is a violation of its own. Here only
//! branches count, and accesses, which would have ended the unoptimised program.

use std::collections::{HashMap, HashSet};

use super::alignment::congruent_base;
use super::dominators::Scoped;
use crate::assertion::{Assertion, Finder};
use crate::condition::Condition;
use crate::llvm::{Block, Effects, IntPredicate, Opcode, Unit, Value};
use crate::semantics::Failure;

pub(super) struct NullFacts {
    unit: Unit,
    null_faults: bool,
    not_null: Scoped<Value>,
    accessed: Scoped<Value>,
    /// For each phi, the incoming pointers that are not known on their edge.
    doubts: HashMap<Value, Vec<Value>>,
}

impl NullFacts {
    pub fn new(unit: Unit) -> Self {
        Self {
            unit,
            null_faults: null_faults(unit),
            not_null: Scoped::default(),
            accessed: Scoped::default(),
            doubts: HashMap::new(),
        }
    }

    pub fn enter(&mut self, block: Block) {
        self.not_null.open();
        self.accessed.open();
        if let Some(from) = block.only_predecessor() {
            tested_on_edge(from, block).into_iter().for_each(|pointer| self.learn(pointer));
        }
    }

    pub fn leave(&mut self) {
        self.not_null.close();
        self.accessed.close();
    }

    pub fn learn(&mut self, pointer: Value) {
        self.not_null.insert(pointer);
    }

    pub fn learn_from(&mut self, instruction: Value) {
        if self.null_faults {
            addresses_used_by(instruction).for_each(|address| {
                self.accessed.insert(address);
                self.accessed.insert(address.without_offsets());
            });
        }
    }

    pub fn is_not_null(&self, pointer: Value) -> bool {
        self.not_null.contains(&pointer)
            || self.not_null.contains(&self.base(pointer))
            || self.is_object(pointer)
    }

    /// Whether it points into an object, which is more than not being null.
    pub fn is_object(&self, pointer: Value) -> bool {
        self.accessed.contains(&pointer)
            || self.accessed.contains(&self.base(pointer))
            || self.unit.is_never_null(pointer)
    }

    /// An offset within an object leads from one valid pointer to another.
    fn base(&self, pointer: Value) -> Value {
        if self.null_faults { pointer.without_offsets() } else { pointer }
    }

    /// In a loop the base may be invariant, and the access can add the offset by itself. Elsewhere,
    /// or for a trap, it is worth more that the access is sure to fault. Returns whether it changed.
    pub fn test_base_instead(&self, check: Assertion) -> bool {
        let (pointer, base) = (check.operand(0), self.base(check.operand(0)));
        let changes = base != pointer
            && check.site.failure != Failure::Traps
            && !self.is_not_null(pointer)
            && self.unit.loop_of(check.call.block()).is_some();
        if changes {
            check.set_operand(0, base);
        }
        changes
    }

    pub fn reach_end_of(&mut self, block: Block) {
        for successor in block.successors() {
            for phi in successor.phis().filter(|phi| phi.ty().is_plain_pointer()) {
                let incoming = phi.incoming_from(block);
                let is_known = self.is_not_null(incoming)
                    || tested_on_edge(block, successor).contains(&incoming);
                let doubt = (!is_known).then(|| self.base(incoming));
                self.doubts.entry(phi).or_default().extend(doubt);
            }
        }
    }

    /// Starts from all phis, so that a loop can vouch for itself, and drops each that may take a
    /// value from outside the set.
    pub fn phis_that_are_never_null(&self) -> HashSet<Value> {
        let mut dependents: HashMap<Value, Vec<Value>> = HashMap::new();
        for (&phi, doubts) in &self.doubts {
            doubts.iter().for_each(|&doubt| dependents.entry(doubt).or_default().push(phi));
        }
        let mut phis: HashSet<Value> = self.doubts.keys().copied().collect();
        let mut doubtful: Vec<Value> =
            dependents.keys().copied().filter(|value| !phis.contains(value)).collect();
        while let Some(value) = doubtful.pop() {
            let affected = dependents.remove(&value).into_iter().flatten();
            doubtful.extend(affected.filter(|phi| phis.remove(phi)));
        }
        phis
    }
}

fn null_faults(unit: Unit) -> bool {
    !unit.has_attribute("null_pointer_is_valid")
}

/// The addresses that an instruction cannot get past if they are null.
fn addresses_used_by(instruction: Value) -> impl Iterator<Item = Value> {
    let addresses = if instruction.is(Opcode::Load)
        && !instruction.is_used()
        && !instruction.has_side_effects()
    {
        // It is about to be dropped.
        [None, None]
    } else if !instruction.calls_any_intrinsic() {
        [instruction.accessed_address().or_else(|| instruction.indirect_callee()), None]
    } else if ["memcpy", "memmove", "memset"].iter().any(|name| instruction.calls_intrinsic(name))
        && instruction.operand(2).as_i64().is_some_and(|size| size != 0)
    {
        [Some(instruction.operand(0)), Some(instruction.operand(1))]
    } else {
        [None, None]
    };
    addresses.into_iter().flatten().filter(|address| address.ty().is_plain_pointer())
}

/// The pointers that the branch from one block to the other has found not to be null.
fn tested_on_edge(from: Block, to: Block) -> Vec<Value> {
    let terms = from
        .condition_for(to)
        .into_iter()
        .flat_map(|(condition, is_true)| condition.conjuncts(is_true));
    let says_not_null = |&(term, is_true): &(Value, bool)| {
        let unequal = if is_true { IntPredicate::NE } else { IntPredicate::EQ };
        term.predicate() == Some(unequal) && term.operand(1).is_zero()
    };
    terms.filter(says_not_null).map(|(term, _)| term.operand(0)).collect()
}

/// The access through the pointer that a null check is sure to go on to, unless something for
/// which `stops` is true comes first.
pub fn access_after(
    unit: Unit,
    assertion: Assertion,
    stops: impl Fn(Value) -> bool,
) -> Option<Value> {
    const FARTHEST: usize = 32;
    let pointer = assertion.operand(0);
    let is_through_pointer =
        |address: Value| address.without_offsets() == pointer.without_offsets();
    for instruction in assertion.call.following().take(FARTHEST) {
        if addresses_used_by(instruction).any(is_through_pointer) {
            return null_faults(unit).then_some(instruction);
        } else if stops(instruction) {
            break;
        }
    }
    None
}

/// If the program dies right after a failed null check, then what the handler writes is never
/// read, and values may stay in registers across the check. That is decided afresh each time,
/// because the optimiser may since have dropped the access. Returns whether anything changed.
pub(super) fn loosen(unit: Unit, finder: Finder, assertion: Assertion) -> bool {
    if !assertion.site.failure.goes_on() {
        return hoist(unit, assertion);
    }
    let is_other_call = |instruction: Value| {
        instruction.callee().is_some()
            && !instruction.calls_any_intrinsic()
            && finder.assertion(instruction).is_none()
    };
    let is_fatal = access_after(unit, assertion, is_other_call).is_some();
    let changes = is_fatal != assertion.call.has_narrow_effects();
    if changes {
        assertion.call.set_effects(if is_fatal { Effects::OwnAndReadsAll } else { Effects::All });
    }
    (is_fatal && hoist(unit, assertion)) || changes
}

/// A check that is the first thing that a loop does, and that fails at most once, can go before
/// the loop. LLVM can then hoist the loads that waited for it.
pub(super) fn hoist(unit: Unit, assertion: Assertion) -> bool {
    let header = assertion.call.block();
    if header.only_predecessor().is_some() || header == unit.entry() {
        return false;
    }
    let is_first = header.instructions().find(|instruction| instruction.has_side_effects())
        == Some(assertion.call);
    let Some(preheader) = is_first.then(|| unit.preheader(header)).flatten() else { return false };
    // A pointer that walks through an object can only be wrong to begin with.
    let pointer = assertion.operand(0);
    let origin = |next: Value| match assertion.site.condition {
        Condition::Aligned(alignment) => congruent_base(next, alignment),
        _ => next.without_offsets(),
    };
    let walks = pointer.is(Opcode::Phi)
        && pointer.block() == header
        && null_faults(unit)
        && pointer.incoming().all(|(next, from)| from == preheader || origin(next) == pointer);
    let first = if walks { pointer.incoming_from(preheader) } else { pointer };
    let can_move = unit.dominates(first, preheader.terminator());
    if can_move {
        assertion.set_operand(0, first);
        assertion.call.move_before(preheader.terminator());
    }
    can_move
}
