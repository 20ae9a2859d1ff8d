//! Makes the fast copy of a region, and its ways out.

use std::collections::{HashMap, HashSet};
use std::iter::successors;

use super::doubts::Guard;
use super::effects::is_repeatable;
use super::marker;
use super::region::{Region, Shape};
use crate::assertion::Assertion;
use crate::llvm::{Block, Builder, Opcode, Value};

/// The original repeats at most so many instructions of the copy. Repeating lets guards share a way
/// out, but keeps the values from before alive.
const MOST_REPEATED: usize = 24;

pub fn make(region: &Region, guards: Vec<Guard>) {
    // `entries` are the ends of the preheaders. The outermost is copied too, so that its guard has a
    // place to leave for.
    let (first, entries) = match &region.shape {
        Shape::Loop { preheaders, .. } => (
            preheaders[0].terminator(),
            Vec::from_iter(preheaders.iter().map(|it| it.terminator())),
        ),
        Shape::Run { .. } => (region.assertions[0].call, Vec::new()),
    };
    let (outside, start) = (first.block(), first.split_before());
    let mut blocks = vec![start];
    let mut places = Vec::from_iter(guards.iter().map(|guard| guard.place));
    match &region.shape {
        Shape::Loop { blocks: inside, .. } => blocks.extend(inside),
        Shape::Run { group, end } => {
            end.split_before();
            places.push(group.start);
        }
    }
    let mut copy = Copy::new(blocks, &entries, &places);
    outside.redirect(start, copy.blocks[0]);

    for &entry in &entries {
        marker::add_entry_guard(copy.of(entry), copy.way_out(entry));
    }
    let (mut guarded, mut results) = (Vec::new(), Vec::new());
    for (original, Guard { place, plan }) in region.assertions.iter().zip(guards) {
        let assertion = Assertion { call: copy.of(original.call), ..*original };
        let builder = Builder::before(copy.of(place));
        let doubts =
            plan.map(|plan| plan.build(&builder, assertion, |it| copy.of(it), &mut results));
        copy.add_guards(place, doubts.unwrap_or_default());
        guarded.push(assertion);
    }
    match &region.shape {
        Shape::Loop { headers, .. } => {
            let is_latch = |it: &Block| !entries.contains(&it.terminator());
            let latches =
                |header: &Block| header.predecessors().filter(is_latch).map(Block::terminator);
            let latches = Vec::from_iter(headers.iter().flat_map(latches));
            latches.iter().for_each(|latch| latch.make_fallback_latch());
            if headers.len() > 1 {
                copy.come_back(headers[0], latches[0].block(), first);
            }
        }
        Shape::Run { group, .. } => {
            let before_start = |copy: &Copy| Builder::before(copy.of(group.start));
            copy.add_guards(group.start, group.page_doubts(&before_start(&copy), |it| copy.of(it)));
            copy.add_guards(group.start, group.size_doubts(&before_start(&copy), |it| copy.of(it)));
        }
    }

    copy.join();
    results.into_iter().for_each(|(twin, result)| twin.replace_uses(result));
    for assertion in guarded {
        assertion.leave_witness();
        assertion.erase();
    }
}

struct Copy {
    blocks: Vec<Block>,
    originals: Vec<Value>,
    values: HashMap<Value, Value>,
    /// For the place of each guard, the instruction at which the original goes on. That starts a block.
    resumptions: HashMap<Value, Value>,
    /// For each such instruction, the block through which its guards get there.
    ways_out: HashMap<Value, Block>,
}

impl Copy {
    fn new(mut blocks: Vec<Block>, entries: &[Value], places: &[Value]) -> Self {
        let resumptions = resumptions(entries, places);
        let mut split = HashSet::new();
        for resumption in entries.iter().chain(places).map(|place| resumptions[place]) {
            if split.insert(resumption) {
                blocks.push(resumption.split_before());
            }
        }
        let instructions =
            |blocks: &[Block]| Vec::from_iter(blocks.iter().flat_map(|it| it.instructions()));
        let (originals, copies) = (instructions(&blocks), Block::clone_all(&blocks));
        // The phis after the region take the original's values from the copy, until `join`.
        let inside: HashSet<Block> = blocks.iter().copied().collect();
        for (&block, &copy) in blocks.iter().zip(&copies) {
            for exit in block.successors().filter(|it| !inside.contains(it)) {
                exit.phis().for_each(|phi| phi.add_incoming(phi.incoming_from(block), copy));
            }
        }
        let values = originals.iter().copied().zip(instructions(&copies)).collect();
        Self { blocks: copies, originals, values, resumptions, ways_out: HashMap::new() }
    }

    /// A value from outside the region is its own copy.
    fn of(&self, original: Value) -> Value {
        self.values.get(&original).copied().unwrap_or(original)
    }

    fn way_out(&mut self, place: Value) -> Block {
        let resumption = self.resumptions[&place];
        *self.ways_out.entry(resumption).or_insert_with(|| {
            let block = Builder::before(resumption).new_block(c"obcheck.resume");
            Builder::at_end(block, resumption).jump(resumption.block());
            block
        })
    }

    fn add_guards(&mut self, place: Value, doubts: Vec<Value>) {
        for doubt in doubts {
            marker::add_guard(self.of(place), doubt, self.way_out(place));
        }
    }

    /// Sends the original of a nest back to the start of the copy, after each iteration of its outermost
    /// loop. A cautious guard may fail for just one run of an inner loop, as for a table's first row.
    fn come_back(&self, header: Block, latch: Block, entry: Value) {
        let (start, copied_entry) = (self.blocks[0], self.of(entry));
        let outside = start.only_predecessor().expect("the copy has one way in");
        let back = Builder::before(entry).new_block(c"obcheck.back");
        let builder = Builder::at_end(back, entry);
        // The edge that is never taken keeps the original's phis as they are.
        builder.branch(builder.boolean(true), start, header);
        latch.redirect(header, back);
        for phi in header.phis() {
            let (first, next) = (phi.incoming_from(entry.block()), phi.incoming_from(latch));
            let either =
                Builder::before(start.first()).phi(phi.ty(), &[(first, outside), (next, back)]);
            phi.set_incoming(latch, next, back);
            phi.set_incoming(entry.block(), either, entry.block());
            self.of(phi).set_incoming(copied_entry.block(), either, copied_entry.block());
        }
    }

    /// Gives each use of one of the original's values whichever of it and its copy has run last.
    fn join(&self) {
        for &original in self.originals.iter().filter(|it| it.is_used()) {
            original.join_with_copy(self.of(original));
        }
    }
}

/// For each place of a guard, the instruction at which the original goes on.
///
/// Lemma: it may go on from any earlier point of the same way, if nothing since then has had an
/// effect. The checks since then have passed in the copy, and so pass again.
fn resumptions(entries: &[Value], places: &[Value]) -> HashMap<Value, Value> {
    let mut resumptions: HashMap<Value, Value> = entries.iter().map(|&it| (it, it)).collect();
    let mut shared = HashSet::new();
    for &place in places {
        let before = |it: &Value| {
            it.preceding().next().or_else(|| it.block().only_predecessor().map(Block::terminator))
        };
        let earlier = successors(Some(place), before).take(MOST_REPEATED);
        let mut earlier = earlier.take_while(|&it| !it.is(Opcode::Phi) && is_repeatable(it));
        let found = earlier.find(|it| shared.contains(it)).unwrap_or(place);
        shared.insert(*resumptions.entry(place).or_insert(found));
    }
    resumptions
}
