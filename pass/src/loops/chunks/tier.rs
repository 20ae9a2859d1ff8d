//! Builds one vector loop. It runs chunk after chunk until too few iterations are left in the block,
//! or until a chunk fails its test. Nothing of that chunk is kept.

use std::collections::HashMap;

use super::carried::Total;
use super::exact::Signal;
use super::part::{Part, Source};
use super::plan::Tier;
use super::progress::Variable;
use super::quick;
use crate::condition::Condition;
use crate::llvm::{Block, Builder, IntPredicate, Opcode, Value};
use crate::loops::copy::{NestCopy, Role};
use crate::loops::ranges::Ranges;

/// How rarely a chunk is expected to fail.
const ODDS_OF_FAILING: u32 = 64;

/// Builds the loop at the end of `from`, for the block that ends before iteration `end`. Returns the
/// basic block that follows it.
pub fn build(source: Source, ranges: &Ranges, tier: &Tier, from: Block, end: Value) -> Block {
    let Source { body, carried, progress, .. } = source;
    let (nest, like) = (body.nest, body.nest.outermost().preheader.terminator());
    let builder = Builder::at_end(from, like);
    let [start, chunk, passed, stop, after] =
        [c"obcheck.tier", c"obcheck.chunk", c"obcheck.passed", c"obcheck.stop", c"obcheck.after"]
            .map(|name| builder.new_block(name));
    let length = end.ty().constant(tier.length());
    let last_start = builder.sub(end, length);
    let has_room = |builder: &Builder| {
        builder.compare(IntPredicate::SLE, progress.done.get(builder), last_start)
    };
    builder.branch(has_room(&builder), start, after);

    // A total that no alarm needs gathers its terms lane by lane. Any other variable has its value in
    // the last lane, and a running total in all of them.
    let gathers = |phi| carried.total(phi).filter(|_| !tier.running.contains(&phi));
    let builder = Builder::at_end(start, like);
    let vector = |phi: Value| {
        let first = match gathers(phi) {
            Some(total) => total.fold.identity(phi.ty()),
            None => builder.freeze(progress.variables[&phi].get(&builder)),
        };
        (phi, Variable::new(nest, &builder, builder.broadcast(first, tier.lanes)))
    };
    let vectors: Vec<(Value, Variable)> = carried.variables().map(vector).collect();
    builder.branch(may_enter(source, tier, &builder), chunk, after);

    let builder = Builder::at_end(chunk, like);
    let done = progress.done.get(&builder);
    let mut lanes = vectors.iter().map(|&(phi, vector)| (phi, vector.get(&builder))).collect();
    let (mut parts, fails) = compute(source, tier, &builder, done, &mut lanes);
    builder.branch_rarely(fails, ODDS_OF_FAILING, stop, passed);

    let mut builder = Builder::at_end(passed, like);
    vectors.iter().for_each(|(phi, vector)| vector.set(&builder, lanes[phi]));
    let next = builder.add(done, length);
    if nest.is_verified {
        // The chunk runs again in source order, with a witness for each assertion.
        let (mut copy, ran) = (NestCopy::new(nest), builder.new_block(c"obcheck.witnessed"));
        let steps = end.ty().constant(tier.length() - 1);
        copy.run(nest, &progress.state(&builder), steps, passed, ran);
        copy.simplify(ranges, &nest.assertions, Role::Unchecked);
        builder = Builder::at_end(ran, like);
        progress.catch_up(&builder, &copy, next);
    } else {
        for part in &mut parts {
            nest.stores.iter().for_each(|&store| part.store(&builder, store));
        }
        progress.done.set(&builder, next);
    }
    builder.branch(has_room(&builder), chunk, stop).hint("llvm.loop.unroll.disable");

    let builder = Builder::at_end(stop, like);
    for &(phi, vector) in vectors.iter().filter(|_| !nest.is_verified) {
        let (scalar, vector) = (progress.variables[&phi], vector.get(&builder));
        let value = match gathers(phi) {
            Some(Total { fold, .. }) => {
                fold.apply(&builder, scalar.get(&builder), fold.across_lanes(&builder, vector))
            }
            None => builder.lane(vector, end.ty().constant((tier.lanes - 1).into())),
        };
        scalar.set(&builder, value);
    }
    builder.jump(after);
    after
}

/// Computes all of a chunk but its stores, and moves the vector of each variable on to the chunk's
/// end. Returns the parts, and whether the chunk fails its test.
fn compute<'a>(
    source: Source<'a>,
    tier: &Tier,
    builder: &Builder,
    done: Value,
    vectors: &mut HashMap<Value, Value>,
) -> (Vec<Part<'a>>, Value) {
    let Source { body, carried, .. } = source;
    let first = |index: u32| builder.add(done, done.ty().constant((index * tier.lanes).into()));
    let mut parts: Vec<Part> =
        (0..tier.parts).map(|it| Part::new(source, tier.lanes, first(it))).collect();
    for &phi in &carried.delayed {
        let last =
            parts.iter_mut().fold(vectors[&phi], |before, it| it.delay(builder, phi, before));
        vectors.insert(phi, last);
    }

    // Sums in source order take fewer shuffles if neighbouring iterations share a lane.
    let mut sources = tier.sources.clone();
    let running = carried.totals.iter().filter(|total| tier.running.contains(&total.phi));
    sources.extend(running.map(|total| body.resolve(total.term)));
    let mut turns: Vec<Vec<Part>> = match &mut parts[..] {
        _ if tier.running.is_empty() => Vec::new(),
        [only] => vec![vec![only.clone()]],
        many => many.chunks_mut(2).map(|pair| Part::deal(builder, pair, &sources)).collect(),
    };
    for total in &carried.totals {
        let before = vectors[&total.phi];
        let after = if tier.running.contains(&total.phi) {
            turns.iter_mut().fold(before, |sum, turn| Part::run_total(builder, turn, total, sum))
        } else {
            let terms: Vec<_> = parts.iter_mut().map(|it| it.of(builder, total.term)).collect();
            let fold = |left, right| total.fold.apply(builder, left, right);
            fold(before, terms.into_iter().reduce(fold).expect("a chunk has a part"))
        };
        vectors.insert(total.phi, after);
    }

    // Every load of the chunk comes before its first store.
    for part in &mut parts {
        body.nest.stores.iter().for_each(|store| _ = part.of(builder, store.operand(0)));
    }
    let mut alarms = Vec::new();
    for alarm in &tier.alarms {
        let raise = |part: &mut Part| alarms.push((alarm.signal, part.of(builder, alarm.value)));
        match tier.serial.contains(&body.resolve(alarm.value)) {
            true => turns.iter_mut().flatten().for_each(raise),
            false => parts.iter_mut().for_each(raise),
        }
    }
    (parts, any_is_raised(source, tier, builder, alarms))
}

fn may_enter(source: Source, tier: &Tier, builder: &Builder) -> Value {
    tier.entry_bounds.iter().fold(builder.boolean(true), |holds, &(bounded, bits)| {
        let value = match source.progress.variables.get(&bounded) {
            Some(total) => builder.freeze(total.get(builder)),
            None => source.plan.invariants[&bounded],
        };
        let within = Condition::Within { bounds: quick::allowed(bounded, bits), is_signed: true };
        builder.and(holds, builder.not(within.violated(builder, &[value])))
    })
}

/// Alarms of one kind are ORed together first, so that each takes one more operation.
fn any_is_raised(
    source: Source,
    tier: &Tier,
    builder: &Builder,
    alarms: Vec<(Signal, Value)>,
) -> Value {
    let ty = builder.integer_type(source.plan.lane_bits).vector(tier.lanes);
    let mut groups: Vec<(Signal, Value)> = Vec::new();
    for (signal, vector) in alarms {
        match groups.iter_mut().find(|it| it.0 == signal && it.1.ty() == vector.ty()) {
            Some(group) => group.1 = builder.binary(Opcode::Or, group.1, vector),
            None => groups.push((signal, vector)),
        }
    }
    let sign = |(signal, vector): (Signal, Value)| {
        let lane = vector.ty().lane();
        let signed = match signal {
            Signal::BitsFrom(lowest) if lowest + 1 < lane.bits() => {
                let count = builder.splat(lane.constant(lowest.into()), vector.ty());
                builder.sub(vector.ty().zero(), builder.lshr(vector, count))
            }
            Signal::BitBelowSign => builder.add(vector, vector),
            Signal::Sign | Signal::BitsFrom(_) => vector,
        };
        match lane.bits() > source.plan.lane_bits {
            true => {
                let signs = builder.compare_lanes(IntPredicate::SLT, signed, signed.ty().zero());
                builder.resize_lanes(signs, ty, true)
            }
            false => builder.resize_lanes(signed, ty, true),
        }
    };
    let signs = groups.into_iter().map(sign).reduce(|a, b| builder.binary(Opcode::Or, a, b));
    signs.map_or(builder.boolean(false), |signs| builder.any_lane_is_negative(signs))
}
