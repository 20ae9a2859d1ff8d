//! What is known about alignment.
//!
//! A fact comes only from a check that cannot go on after failing, or from where a pointer was made.

use super::dominators::Scoped;
use crate::llvm::{Opcode, Unit, Value};

/// The pointers that have been checked, each with the alignment that it was checked for.
pub type AlignedPointers = Scoped<(Value, u64)>;

/// The pointer from which this one lies a multiple of `alignment` away.
///
/// Lemma: one of the two is aligned exactly if the other is. The alignment is a power of two, so
/// that holds even if the offset wraps.
pub fn congruent_base(pointer: Value, alignment: u64) -> Value {
    const LONGEST_CHAIN: usize = 32;
    let divides = |number: i64| number.unsigned_abs().is_multiple_of(alignment);
    let base = |address: &Value| {
        let (constant, terms) =
            address.is(Opcode::GetElementPtr).then(|| address.offset_terms())??;
        let is_multiple =
            |&(index, scale): &(Value, i64)| divides(scale << index.trailing_zeros().min(12));
        (divides(constant) && terms.iter().all(is_multiple)).then(|| address.operand(0))
    };
    std::iter::successors(Some(pointer), base).take(LONGEST_CHAIN).last().unwrap_or(pointer)
}

pub fn learn(checked: &mut AlignedPointers, pointer: Value, alignment: u64) {
    for weaker in (1..=alignment.ilog2()).map(|exponent| 1 << exponent) {
        checked.insert((congruent_base(pointer, weaker), weaker), ());
    }
}

pub fn is_known(unit: Unit, checked: &AlignedPointers, pointer: Value, alignment: u64) -> bool {
    const MOST_INCOMING: u32 = 16;
    let is_plain = |pointer: Value| {
        checked.contains(&(congruent_base(pointer, alignment), alignment))
            || 1 << pointer.trailing_zeros().min(32) >= alignment
    };
    let base = congruent_base(pointer, alignment);
    // By induction a phi is aligned if each of its values is, or is a step from the phi itself.
    // What is known of a value from inside a loop is not known of the previous iteration's.
    let walks_from_known = |incoming: Value| {
        let origin = congruent_base(incoming, alignment);
        origin == base || (unit.dominates(origin, base) && is_plain(incoming))
    };
    let is_small_phi = base.is(Opcode::Phi) && base.operand_count() <= MOST_INCOMING;
    is_plain(pointer) || (is_small_phi && base.operands().all(walks_from_known))
}
