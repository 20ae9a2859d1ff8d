//! Moves the guards whose doubts never change out of their loops.

use std::collections::{HashMap, HashSet};
use std::iter::successors;

use super::marker;
use crate::llvm::{Block, Builder, Unit, Value};

/// Lemma: a guard may fail earlier than its check would, or where that would not run at all. The
/// original loop then runs from its start, and reports only what it meets.
///
/// Returns whether the function changed.
pub fn hoist(unit: Unit) -> bool {
    let is_within = |block, header| enclosing(unit, block).any(|it| it == header);
    let mut entries: HashMap<Block, Option<(Value, Block)>> = HashMap::new();
    let mut entry_of = |header| {
        let find = || {
            let preheader = unit.preheader(header)?;
            Some((preheader.terminator(), marker::entry_guard(preheader)?))
        };
        *entries.entry(header).or_insert_with(find)
    };
    let mut moves = Vec::new();
    for block in unit.blocks() {
        let Some((doubt, _)) = marker::guard_of(block).filter(|it| !it.0.is_constant()) else {
            continue;
        };
        let is_fixed =
            |&header: &Block| !doubt.is_instruction() || !is_within(doubt.block(), header);
        let outermost = enclosing(unit, block).take_while(is_fixed).map_while(&mut entry_of).last();
        moves.extend(outermost.map(|entry| (block.terminator(), doubt, entry)));
    }

    let mut tested = HashSet::new();
    for &(branch, doubt, (place, entry_guard)) in &moves {
        branch.set_operand(0, doubt.ty().zero());
        if tested.insert((doubt, place)) {
            let (from, (_, target)) =
                (place.block(), marker::guard_of(entry_guard).expect("it is one"));
            // A doubt that the loop never gets to may be poison.
            marker::branch_before(place, Builder::before(place).freeze(doubt), target);
            target.phis().for_each(|phi| phi.add_incoming(phi.incoming_from(entry_guard), from));
        }
    }
    !moves.is_empty()
}

/// The headers of the loops that hold the block, from the inside out.
fn enclosing(unit: Unit, block: Block) -> impl Iterator<Item = Block> {
    successors(unit.loop_of(block), move |&header| unit.parent_loop(header))
}
