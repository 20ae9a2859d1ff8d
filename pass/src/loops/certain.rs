//! Finds the blocks that the first iteration of a nest is sure to get to.
//!
//! An inner loop usually lies behind a branch that skips it if it has no iterations. If that depends
//! on nothing in the nest, the test before the nest can require that the loop is entered. A nest that
//! skips its only innermost loop has little to gain from a copy anyway.

use std::collections::HashSet;

use crate::llvm::{Block, Value};

pub struct Certain {
    /// Each condition must have this value for `blocks` to be right.
    pub conditions: Vec<(Value, bool)>,
    pub blocks: HashSet<Block>,
}

impl Certain {
    /// `blocks` are in reverse post-order, and an iteration is over at one of `ends`. Branches may be
    /// required to lead towards `core`, the header of an inner loop.
    pub fn new(blocks: &[Block], ends: &[Block], core: Option<Block>) -> Self {
        let (mut conditions, mut unused) = (Vec::new(), HashSet::new());
        let mut leads_in: HashSet<Block> = core.into_iter().collect();
        let place = core.and_then(|core| blocks.iter().position(|&block| block == core));
        for &block in blocks[..place.unwrap_or(0)].iter().rev() {
            let (towards, away): (Vec<_>, Vec<_>) =
                block.successors().partition(|next| leads_in.contains(next));
            if let (&[towards], &[away]) = (&towards[..], &away[..])
                && let Some(condition) = block.condition_for(towards)
                && !(condition.0.is_instruction() && blocks.contains(&condition.0.block()))
                && !ends.contains(&block)
            {
                conditions.push(condition);
                unused.insert((block, away));
            }
            if !towards.is_empty() {
                leads_in.insert(block);
            }
        }

        // A block is certain if no end can be reached without it. Edges that go back add no new ways.
        let is_certain = |&avoided: &Block| {
            let mut reached = HashSet::from([blocks[0]]);
            for &block in blocks.iter().filter(|&&block| block != avoided) {
                if reached.contains(&block) {
                    reached.extend(block.successors().filter(|&it| !unused.contains(&(block, it))));
                }
            }
            ends.iter().all(|&end| end == avoided || !reached.contains(&end))
        };
        Self { blocks: blocks.iter().copied().filter(is_certain).collect(), conditions }
    }
}
