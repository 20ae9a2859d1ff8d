//! Finds the loops of a function that contain checks.

use std::collections::HashMap;

use crate::assertion::Finder;
use crate::llvm::{Block, Unit};

/// Returns the header of each loop that contains an assertion, with the deepest loops first.
pub fn checked_loops(unit: Unit, finder: Finder) -> Vec<Block> {
    let mut depths: HashMap<Block, usize> = HashMap::new();
    let mut loops = Vec::new();
    let has_check = |block: &Block| block.instructions().any(|it| finder.assertion(it).is_some());
    for block in unit.blocks().filter(has_check) {
        let enclosing = std::iter::successors(unit.loop_of(block), |&it| unit.parent_loop(it));
        let new: Vec<Block> = enclosing.take_while(|it| !depths.contains_key(it)).collect();
        for &header in new.iter().rev() {
            depths.insert(header, unit.parent_loop(header).map_or(0, |outer| depths[&outer] + 1));
        }
        loops.extend(new);
    }
    loops.sort_by_key(|header| depths[header]);
    loops.reverse();
    loops
}
