//! Chooses the code that gets a fast copy.

use std::collections::{HashMap, HashSet};

use super::effects::is_call;
use super::group::Group;
use crate::assertion::{Assertion, Finder};
use crate::condition::Condition;
use crate::llvm::{Block, Opcode, Unit, Value};
use crate::loops::checked::checked_loops;
use crate::prove::alignment::congruent_base;
use crate::prove::dominators::{self, Visit};
use crate::witness::is_witness;

const MOST_BLOCKS: usize = 120;
const MOST_INSTRUCTIONS: usize = 1200;
/// A copy doubles the size of its code, so it must spare at least so many tests: in each iteration of a
/// loop, or in one run of straight code.
const LEAST_GAIN_IN_A_LOOP: usize = 2;
const LEAST_GAIN_IN_A_RUN: usize = 8;

pub struct Region<'a> {
    pub shape: Shape,
    /// The assertions that become guards. Each comes after those that dominate it.
    pub assertions: Vec<Assertion<'a>>,
}

pub enum Shape {
    /// A loop with the loops inside it, in loop-simplify and LCSSA form. The headers start with the
    /// outermost loop's, and correspond to the preheaders.
    Loop { headers: Vec<Block>, preheaders: Vec<Block>, blocks: Vec<Block> },
    /// The part of a block from the first of the assertions up to `end`.
    Run { group: Group, end: Value },
}

/// Returns the regions, and whether the function has changed. Each comes before those that dominate
/// it, because a copy has to know all the uses of its values.
pub fn choose<'a>(unit: Unit, finder: Finder<'a>) -> (Vec<Region<'a>>, bool) {
    let has_run = |block: &Block| !runs(unit, finder, *block).is_empty();
    let with_runs: HashSet<Block> = unit.blocks().filter(has_run).collect();
    let (mut headers, mut taken) = (Vec::new(), HashSet::new());
    for header in checked_loops(unit, finder).into_iter().rev() {
        if !taken.contains(&header)
            && let Some(blocks) = unit.loop_blocks(header, MOST_BLOCKS)
            && !blocks.iter().any(|block| with_runs.contains(block))
            && suits(unit, finder, header, &blocks)
        {
            headers.push(header);
            taken.extend(blocks);
        }
    }
    let changed = !headers.is_empty() || !with_runs.is_empty();
    if !changed {
        return (Vec::new(), false);
    }
    headers.retain(|&header| unit.canonicalise_loop(header));
    let mut loops: HashMap<Block, Region> =
        headers.into_iter().filter_map(|it| Some((it, describe(unit, finder, it)?))).collect();
    let mut regions = Vec::new();
    for visit in dominators::walk(unit) {
        match visit {
            Visit::Enter(block) if with_runs.contains(&block) => {
                regions.extend(runs(unit, finder, block))
            }
            Visit::Enter(block) => regions.extend(loops.remove(&block)),
            Visit::Leave => {}
        }
    }
    regions.reverse();
    (regions, true)
}

/// The runs of the block that are worth a copy. A call ends a run.
fn runs<'a>(unit: Unit, finder: Finder<'a>, block: Block) -> Vec<Region<'a>> {
    let is_sum = |it: &Assertion| matches!(it.site.condition, Condition::Fits(_));
    if finder.among(block.instructions()).iter().filter(|it| is_sum(it)).count()
        < LEAST_GAIN_IN_A_RUN
        || unit.loop_of(block).is_some_and(|header| {
            header.predecessors().any(|it| it.terminator().is_fallback_latch())
                || unit.profiled_trips(header) == Some(0)
        })
    {
        return Vec::new();
    }
    let instructions = Vec::from_iter(block.instructions());
    let region = |run: &[Value]| {
        let assertions = finder.among(run.iter().copied());
        let group = Group::of(unit, &assertions)?;
        let gain = group.settled.len().saturating_sub(group.cost());
        let last = *run.last()?;
        let shape = Shape::Run { group, end: last.next().unwrap_or(last) };
        (gain >= LEAST_GAIN_IN_A_RUN).then_some(Region { shape, assertions })
    };
    let runs = instructions.split(|&it| is_call(it) || it.is(Opcode::Alloca));
    runs.flat_map(|run| run.chunks(MOST_INSTRUCTIONS)).filter_map(region).collect()
}

fn describe<'a>(unit: Unit, finder: Finder<'a>, header: Block) -> Option<Region<'a>> {
    let blocks = unit.loop_blocks(header, 2 * MOST_BLOCKS)?;
    let headers = Vec::from_iter(blocks.iter().copied().filter(|&it| unit.loop_of(it) == Some(it)));
    let preheaders = headers.iter().map(|&header| unit.preheader(header)).collect::<Option<_>>()?;
    let assertions = going_on(finder, &blocks);
    Some(Region { shape: Shape::Loop { headers, preheaders, blocks }, assertions })
}

fn going_on<'a>(finder: Finder<'a>, blocks: &[Block]) -> Vec<Assertion<'a>> {
    let mut assertions = finder.among(blocks.iter().flat_map(|block| block.instructions()));
    assertions.retain(|assertion| assertion.site.failure.goes_on());
    assertions
}

fn suits(unit: Unit, finder: Finder, header: Block, blocks: &[Block]) -> bool {
    let instructions = || blocks.iter().flat_map(|block| block.instructions());
    // A call takes long enough to hide the checks, and most loops that make one are not hot.
    let is_obstacle = |it: Value| {
        is_call(it)
            || it.is(Opcode::Alloca)
            || (it.next().is_none() && !matches!(it.opcode(), Some(Opcode::Br | Opcode::Switch)))
            || it.is_fallback_latch()
    };
    instructions().filter(|&it| !is_witness(it)).nth(MOST_INSTRUCTIONS).is_none()
        && !instructions().any(is_obstacle)
        && unit.profiled_trips(header) != Some(0)
        && gain(unit, &going_on(finder, blocks)) >= LEAST_GAIN_IN_A_LOOP
}

/// About how many of the checks would need no guard within their loop.
fn gain(unit: Unit, assertions: &[Assertion]) -> usize {
    let mut seen = HashSet::new();
    let is_spared = |assertion: &&Assertion| {
        let own_loop = unit.loop_of(assertion.call.block());
        let is_outside = |it: Value| !it.is_instruction() || unit.loop_of(it.block()) != own_loop;
        let pointer = match assertion.site.condition {
            Condition::Aligned(alignment) => congruent_base(assertion.operand(0), alignment),
            Condition::NonNull | Condition::Offsets(_) => assertion.operand(0),
            _ => return assertion.operands().into_iter().all(is_outside),
        };
        let is_alignment = matches!(assertion.site.condition, Condition::Aligned(_));
        let is_kept = pointer.is(Opcode::Load) && is_outside(pointer.operand(0).without_offsets());
        !seen.insert((pointer, is_alignment))
            || is_outside(pointer)
            || is_kept
            || (is_alignment && pointer.is(Opcode::Phi))
    };
    assertions.iter().filter(is_spared).count()
}
