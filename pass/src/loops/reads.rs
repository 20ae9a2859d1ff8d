//! A scan reads ahead of the loop's stores and of its checks. These rules make sure that it reads
//! the values that the loop would, and only where the loop would.

use std::collections::{HashMap, HashSet};

use obcheck_logic::Refusal;
use obcheck_logic::interval::Intervals;
use obcheck_logic::machine::{Comparison, Machine, Operation};
use obcheck_logic::overlap::{self, Walk};
use obcheck_logic::pages;

use super::induction::{Strides, wrapping_step};
use super::order;
use super::ranges::Ranges;
use super::test::{I64, Interval, Test};
use crate::condition::arithmetic;
use crate::llvm::{IntPredicate, Opcode, Value};

const MOST_PAIRS: usize = 32;

/// No target maps memory in smaller units than this.
const PAGE: i128 = 4096;

/// The loads that the scan makes anew in each iteration.
fn loads(ranges: &Ranges) -> Vec<Value> {
    let varies = |&it: &Value| it.is(Opcode::Load) && !ranges.guard.is_invariant(it);
    ranges.guard.nest.instructions().filter(varies).collect()
}

/// Lemma: a violation cannot lead the scan to a load that the loop would not make.
///
/// The scan goes on past a violation, with values that are neither right nor the replacement. So it
/// may make only the loads that every iteration makes, whatever its branches decide. An address has a
/// stride, so it does not depend on data. `streams` requires that it does not wrap.
pub fn require_unsteered(ranges: &Ranges) -> Result<(), Refusal> {
    let nest = ranges.guard.nest;
    // A check between two reads of one element keeps LLVM from merging them.
    let (certain, others): (Vec<_>, Vec<_>) =
        loads(ranges).into_iter().partition(|&it| nest.always_executes(it));
    let is_conditional =
        |load: Value| !load.can_speculate() && !certain.iter().any(|&it| order::covers(it, load));
    if others.into_iter().any(is_conditional) {
        return Err("it checks data, and reads some of it only under a condition");
    }
    Ok(())
}

/// A load or store whose address in iteration k is exactly `first + k * stride`.
#[derive(Clone, Copy)]
pub struct Stream {
    pub access: Value,
    pub first: Value,
    pub stride: i64,
}

/// Returns the stream of each load and store that is not hoisted, in the order in which they run.
pub fn streams(ranges: &mut Ranges) -> Result<Vec<Stream>, Refusal> {
    let varies = |&it: &Value| it.is_simple_access() && !ranges.guard.is_invariant(it);
    let accesses: Vec<Value> = ranges.guard.nest.instructions().filter(varies).collect();
    let mut walker = Walker { ranges, firsts: HashMap::new() };
    accesses.into_iter().map(|access| walker.stream(access)).collect()
}

/// Returns how many steps can follow iteration `done` before any load gets to a new page, up to `most`.
///
/// Lemma: reading those ahead faults only if the loop would fault before its first violation. It
/// touches no page but those of iteration `done`, which a probe has shown the loop to reach.
pub fn steps_within_pages(test: &mut Test, streams: &[Stream], done: Value, most: Value) -> Value {
    moving_loads(streams).fold(most, |most, stream| {
        let (builder, stride) = (test.builder(), stream.stride.into());
        let moved = builder.binary(Opcode::Mul, done, test.constant(stride));
        let address = builder.add(test.word(stream.first), moved);
        let size = stream.access.access_size().into();
        let steps = pages::steps_within(test, PAGE, address, stride, size);
        test.compute(Operation::Least, most, steps)
    })
}

/// Requires that there are at most `most` steps, and that each load keeps to one page in them.
pub fn require_one_block(test: &mut Test, streams: &[Stream], steps: Interval, most: i128) {
    // A load that cannot wrap round, and would leave its page in more steps, does for both.
    let limits_steps = |stream: &Stream| {
        let stride = i128::from(stream.stride).abs();
        stride * (most + 1) >= PAGE && stride * steps.limits.1 <= I64.1
    };
    if !moving_loads(streams).any(limits_steps) {
        test.require_that(steps.low, Comparison::AtMost, test.constant(most));
    }
    let steps = steps.low;
    let builder = test.builder();
    let differences = moving_loads(streams).fold(test.constant(0), |differences, stream| {
        let first = test.word(stream.first);
        let moved = builder.binary(Opcode::Mul, steps, test.constant(stream.stride.into()));
        let last = builder.add(first, moved);
        let (low, high) = if stream.stride > 0 { (first, last) } else { (last, first) };
        let last_byte = builder.add(high, test.constant((stream.access.access_size() - 1).into()));
        builder.or(differences, builder.xor(low, last_byte))
    });
    test.require(builder.compare(IntPredicate::ULT, differences, test.constant(PAGE)));
}

fn moving_loads(streams: &[Stream]) -> impl Iterator<Item = &Stream> {
    streams.iter().filter(|it| it.access.is(Opcode::Load) && it.stride != 0)
}

/// Returns how far a probe must get before the scan may start, if it needs one.
///
/// Lemma: after that probe, the scan's first iteration faults only if the loop would fault there
/// before any violation. Whatever else may fault in it was hoisted, repeats an earlier load, or
/// follows only checks that the guard has settled.
pub fn probe_goal(ranges: &Ranges) -> Option<Value> {
    let (guard, nest) = (&ranges.guard, ranges.guard.nest);
    let mut risks: Vec<Value> = Vec::new();
    for it in nest.instructions().filter(|&it| order::may_fault(nest, it)) {
        let is_repeated = it.is(Opcode::Load) && risks.iter().any(|&risk| order::covers(risk, it));
        if !is_repeated && nest.always_executes(it) {
            risks.push(it);
        }
    }
    let last = risks.into_iter().rfind(|&it| guard.hoisted.iter().all(|pair| pair.0 != it));
    last.filter(|&it| order::follows_a_check(nest, it, &guard.settled))
}

/// The pairs of a store and another access, of which the store must not reach what the other touches
/// later. Each has a flag that says whether the other comes first within an iteration.
pub struct Hazards(Vec<(Walk<Value>, Walk<Value>, bool)>);

impl Hazards {
    /// Requires that of any `length` iterations in a row.
    pub fn require_apart(&self, test: &mut Test, length: i128) {
        for &(store, other, comes_first) in &self.0 {
            overlap::require_apart(test, store, other, comes_first, length);
        }
    }
}

/// Finds the stores that may change what a later load reads. With `interleaves`, the stores of one
/// iteration may also run after some of the next, so those that may overlap are hazards too.
pub fn hazards(
    ranges: &mut Ranges,
    streams: &[Stream],
    interleaves: bool,
) -> Result<Hazards, Refusal> {
    let nest = ranges.guard.nest;
    let mut pairs = Vec::new();
    for (index, other) in streams.iter().enumerate() {
        for (place, store) in streams.iter().enumerate().filter(|it| it.1.access.is(Opcode::Store))
        {
            let may_meet = match other.access.is(Opcode::Load) {
                true => nest.stores_that_may_reach(other.access).contains(&store.access),
                false => {
                    interleaves && index < place && nest.unit.may_alias(store.access, other.access)
                }
            };
            // In an update in place, each element is read before it is written, and never again.
            let size = store.access.access_size().max(other.access.access_size());
            let is_in_place = store.access.accessed_address() == other.access.accessed_address()
                && index < place
                && size <= store.stride.unsigned_abs();
            if may_meet && !is_in_place {
                pairs.push((*store, *other, index < place));
            }
            if pairs.len() > MOST_PAIRS {
                return Err("too many of its pointers may overlap");
            }
        }
    }
    let pair = |(store, other, comes_first): (Stream, Stream, bool)| {
        let is_bounded = store.stride != other.stride;
        Ok((walk(ranges, store, is_bounded)?, walk(ranges, other, is_bounded)?, comes_first))
    };
    pairs.into_iter().map(pair).collect::<Result<_, _>>().map(Hazards)
}

fn walk(ranges: &mut Ranges, stream: Stream, is_bounded: bool) -> Result<Walk<Value>, Refusal> {
    let address = stream.access.accessed_address().expect("an access has an address");
    let addresses = is_bounded.then(|| ranges.of_address(address)).transpose()?;
    let test = &mut ranges.guard.test;
    Ok(Walk {
        addresses: addresses.map(|addresses| test.confine(addresses, (0, I64.1))),
        first: test.word(stream.first),
        stride: stream.stride.into(),
        size: stream.access.access_size().into(),
    })
}

struct Walker<'a, 'n> {
    ranges: &'a mut Ranges<'n>,
    firsts: HashMap<Value, Value>,
}

impl Walker<'_, '_> {
    fn stream(&mut self, access: Value) -> Result<Stream, Refusal> {
        let address = access.accessed_address().expect("an access has an address");
        self.require_stride(address)?;
        let guard = &self.ranges.guard;
        let stride = Strides::new(guard.nest.outermost(), |it| guard.is_invariant(it)).of(address);
        let stride = stride.expect("the loop is vectorisable");
        Ok(Stream { access, first: self.first(address), stride })
    }

    /// Lemma: offsets and 64-bit arithmetic work modulo 2^64, as strides do. So an address keeps its
    /// stride if all else that it is made of is derived from the counters.
    fn require_stride(&mut self, address: Value) -> Result<(), Refusal> {
        let (mut pending, mut seen) = (vec![address], HashSet::new());
        while let Some(value) = pending.pop() {
            let only = self.ranges.guard.nest.outermost();
            let is_word = value.bits() == 64 || value.ty().is_plain_pointer();
            if !seen.insert(value)
                || self.ranges.guard.is_invariant(value)
                || (is_word && wrapping_step(only, value).is_some())
            {
                continue;
            }
            let is_modular = value.is(Opcode::GetElementPtr)
                || (arithmetic::of(value).is_some() && !value.is(Opcode::Or));
            if is_word && is_modular {
                pending.extend(value.operands());
            } else {
                self.ranges.of_address(value)?;
            }
        }
        Ok(())
    }

    /// Computes in the guard what a value with a stride is in the first iteration.
    fn first(&mut self, value: Value) -> Value {
        let guard = &mut self.ranges.guard;
        if guard.is_invariant(value) {
            return guard.value_of(value);
        } else if value.is(Opcode::Phi) {
            return guard.value_of(value.incoming_from(guard.nest.outermost().preheader));
        } else if let Some(&known) = self.firsts.get(&value) {
            return known;
        }
        let operands: Vec<Value> = value.operands().map(|operand| self.first(operand)).collect();
        let builder = self.ranges.guard.test.builder();
        // The stride takes an `or` for a sum even in iterations that do not get to it.
        let first = match arithmetic::of(value).filter(|_| value.is(Opcode::Or)) {
            Some((sum, _)) => arithmetic::wrapping(&builder, sum, operands[0], operands[1]),
            None => builder.copy_without_promises(value, &operands),
        };
        self.firsts.insert(value, first);
        first
    }
}
