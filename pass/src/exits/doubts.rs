//! Says what the guard of each check tests. If none of its *doubts* is true, the check would pass.

use std::collections::HashSet;

use super::region::{Region, Shape};
use crate::assertion::Assertion;
use crate::condition::{Arithmetic, Condition, Offset, Range};
use crate::llvm::{Builder, Effort, IntPredicate, Opcode, Unit, Value};
use crate::loops::opaque;
use crate::lower::test;
use crate::prove::addresses::bases;
use crate::prove::alignment::congruent_base;

/// An index that may be larger gets a test, which an instruction of x86-64 can hold.
const GREATEST_INDEX: i128 = i32::MAX as i128;
/// The stack and the heap of a position-independent program lie above this address.
const FAR: i128 = 1 << 40;

/// The values in it are the original loop's.
pub enum Plan {
    /// Each of these pointers is a multiple of the alignment.
    Aligned(Vec<Value>, u64),
    /// `root` is a signed number above `floor`. If there is an index, it lies in its range.
    Above { root: Value, floor: i128, index: Option<(Value, Range)> },
    /// The index is less than a count that is small. So the index is small too, which LLVM can use.
    IndexesFew,
    /// The check's own test, which may give its result to these twins.
    Exact(Vec<Value>),
}

/// The guard of one assertion.
pub struct Guard {
    /// It goes before this instruction.
    pub place: Value,
    /// It is absent if the test of a group settles the assertion.
    pub plan: Option<Plan>,
}

pub fn guards(unit: Unit, region: &Region) -> Vec<Guard> {
    let guard = |&assertion: &Assertion| {
        let Shape::Run { group, .. } = &region.shape else {
            return Guard { place: assertion.call, plan: Some(plan(unit, assertion, true)) };
        };
        let plan = (!group.settled.contains(&assertion.call)).then(|| plan(unit, assertion, false));
        // No branch should stand among the group's arithmetic.
        let is_ready = |value: Value| unit.dominates(value, group.start);
        let can_be_early = match &plan {
            Some(Plan::Aligned(pointers, _)) => pointers.iter().copied().all(is_ready),
            Some(Plan::Above { root, index, .. }) => {
                is_ready(*root) && index.is_none_or(|it| is_ready(it.0))
            }
            Some(Plan::IndexesFew | Plan::Exact(_)) | None => false,
        };
        let is_late = !unit.dominates(assertion.call, group.start);
        Guard { place: if can_be_early && is_late { group.start } else { assertion.call }, plan }
    };
    region.assertions.iter().map(guard).collect()
}

fn plan(unit: Unit, assertion: Assertion, copies_loop: bool) -> Plan {
    let (first, count) = (assertion.operand(0), || assertion.operand(1));
    let special = match assertion.site.condition {
        Condition::Aligned(alignment) if copies_loop => {
            Some(Plan::Aligned(starts(unit, assertion, alignment), alignment))
        }
        Condition::Aligned(alignment) => {
            Some(Plan::Aligned(vec![congruent_base(first, alignment)], alignment))
        }
        Condition::NonNull => above(unit, first, (0, 0), None),
        Condition::Offsets(offset) => of_offset(unit, assertion, offset),
        Condition::Indexes { .. } if copies_loop => {
            (count().bits() == 64 && !count().is_constant()).then_some(Plan::IndexesFew)
        }
        _ => None,
    };
    special.unwrap_or_else(|| Plan::Exact(assertion.twins(unit)))
}

/// Lemma: follow a pointer back through the phis of its loop, and through offsets that are multiples
/// of the alignment. If all ways end outside the loop at aligned pointers, it is aligned by induction.
fn starts(unit: Unit, assertion: Assertion, alignment: u64) -> Vec<Value> {
    const MOST_PHIS: usize = 16;
    let own = congruent_base(assertion.operand(0), alignment);
    let header = unit.loop_of(assertion.call.block()).expect("the assertion is in a loop");
    let (mut pending, mut seen, mut starts) = (vec![own], HashSet::new(), Vec::new());
    while let Some(pointer) = pending.pop().map(|it| congruent_base(it, alignment)) {
        if !seen.insert(pointer) {
            continue;
        } else if unit.dominates(pointer, header.first()) {
            starts.push(pointer);
        } else if pointer.is(Opcode::Phi) && seen.len() <= MOST_PHIS {
            pending.extend(pointer.operands());
        } else {
            return vec![own];
        }
    }
    starts
}

fn of_offset(unit: Unit, assertion: Assertion, offset: Offset) -> Option<Plan> {
    let index = assertion.operand(1);
    let known = unit.range(index, assertion.call, offset.index_is_signed, Effort::Loops)?;
    let is_small = known.0 >= -1 << 32 && known.1 <= 1 << 32;
    let least = if known.0 < 0 { -GREATEST_INDEX - 1 } else { 0 };
    let range = if is_small { known } else { (least, GREATEST_INDEX) };
    let bytes = Arithmetic::Multiply.range(range, (offset.scale.into(), offset.scale.into()))?;
    above(unit, assertion.operand(0), bytes, (!is_small).then_some((index, range)))
}

/// Lemma: let a pointer lie at an offset in [a, b] from a root, and let it be moved by [c, d] bytes,
/// where all these are less than 2^40 in size. If the root is less than 2^63, and more than both -a and
/// -(a + c), then neither address is null and the move does not wrap.
fn above(unit: Unit, pointer: Value, bytes: Range, index: Option<(Value, Range)>) -> Option<Plan> {
    let reach = |(root, offset): (Value, Range)| {
        let (least, greatest) = (offset.0 + bytes.0.min(0), offset.1 + bytes.1.max(0));
        (least > -FAR && greatest < FAR).then_some((root, least))
    };
    let (root, least) = bases(unit, pointer).map_while(reach).last()?;
    // With few different floors, more guards are the same.
    let floor = [0, 1 << 15, FAR].into_iter().find(|&floor| floor >= -least)?;
    Some(Plan::Above { root, floor, index })
}

impl Plan {
    /// Builds the doubts for an assertion of the copy. `copy_of` gives the copy of each value.
    /// `results` gains each twin whose value the test now computes, with that value.
    pub fn build(
        self,
        builder: &Builder,
        assertion: Assertion,
        copy_of: impl Fn(Value) -> Value,
        results: &mut Vec<(Value, Value)>,
    ) -> Vec<Value> {
        use IntPredicate::{NE, SLE, UGT};
        let module = assertion.call.module();
        let word = builder.integer_type(64);
        let address = |pointer| match opaque::hide(&module, builder, copy_of(pointer)) {
            constant if constant.ty().is_plain_pointer() => {
                builder.cast(Opcode::PtrToInt, constant, word)
            }
            hidden => hidden,
        };
        match self {
            Self::Aligned(pointers, alignment) => {
                let mask = word.constant((alignment - 1).into());
                let doubt = |it| builder.compare(NE, builder.and(address(it), mask), word.zero());
                pointers.into_iter().map(doubt).collect()
            }
            Self::Above { root, floor, index } => {
                let is_large = index.map(|(index, (least, greatest))| {
                    let within =
                        Condition::Within { bounds: (least, greatest), is_signed: least < 0 };
                    within.violated(builder, &[copy_of(index)])
                });
                let is_low = builder.compare(SLE, address(root), word.constant(floor));
                [is_low].into_iter().chain(is_large).collect()
            }
            Self::IndexesFew => {
                let are_many =
                    builder.compare(UGT, assertion.operand(1), word.constant(GREATEST_INDEX));
                vec![are_many, test::build(assertion, Vec::new()).violated]
            }
            Self::Exact(twins) => {
                let copied = |&twin: &Value| Some(copy_of(twin)).filter(|&copy| copy != twin);
                let twins = Vec::from_iter(twins.iter().filter_map(copied));
                let test = test::build(assertion, twins.clone());
                results.extend(twins.into_iter().filter_map(|twin| Some((twin, test.result?))));
                vec![test.violated]
            }
        }
    }
}
