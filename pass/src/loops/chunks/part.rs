//! Computes the values of a few consecutive iterations, one in each lane of a vector.
//!
//! A lane may belong to an iteration past a violation, or to a branch that is not taken. So nothing
//! here makes poison, and no address depends on a lane.

use std::collections::HashMap;

use super::body::Body;
use super::carried::{Carried, Total};
use super::plan::Plan;
use super::progress::{Progress, advance};
use crate::llvm::{Builder, Opcode, Type, Value};
use crate::loops::reads::Stream;

/// All that is known of the loop.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub body: &'a Body<'a>,
    pub carried: &'a Carried,
    pub plan: &'a Plan,
    pub streams: &'a [Stream],
    pub progress: &'a Progress<'a>,
}

#[derive(Clone)]
pub struct Part<'a> {
    source: Source<'a>,
    lanes: u32,
    /// The number of the iteration in the first lane.
    first: Value,
    known: HashMap<Value, Value>,
}

impl<'a> Part<'a> {
    pub fn new(source: Source<'a>, lanes: u32, first: Value) -> Self {
        Self { source, lanes, first, known: HashMap::new() }
    }

    pub fn of(&mut self, builder: &Builder, value: Value) -> Value {
        let source = self.source;
        let value = source.body.resolve(value);
        if let Some(&known) = self.known.get(&value) {
            return known;
        }
        let vector = if let Some(&invariant) = source.plan.invariants.get(&value) {
            builder.broadcast(invariant, self.lanes)
        } else if source.carried.counters.contains_key(&value) {
            self.counter(builder, value, value.ty())
        } else if value.is(Opcode::Trunc) && source.carried.counters.contains_key(&value.operand(0))
        {
            self.counter(builder, value.operand(0), value.ty())
        } else if value.is(Opcode::Load) {
            self.load(builder, value)
        } else {
            let inputs: Vec<Value> = value.inputs().map(|it| self.of(builder, it)).collect();
            let vector = builder.widen(value, &inputs);
            if vector.is_instruction() {
                vector.drop_promises();
            }
            let is_safe = !vector.is_instruction() || !vector.makes_poison();
            if is_safe { vector } else { builder.freeze(vector) }
        };
        self.known.insert(value, vector);
        vector
    }

    /// The low bits of a counter, as many as `ty` has.
    fn counter(&self, builder: &Builder, phi: Value, ty: Type) -> Value {
        let first =
            builder.resize(self.source.progress.counter(builder, phi, self.first), ty, true);
        let step = i128::from(self.source.carried.counters[&phi]);
        let steps = (0..self.lanes).map(|lane| i128::from(lane) * step);
        builder.add(builder.broadcast(first, self.lanes), ty.constants(steps))
    }

    /// Gives a delayed phi its lanes, of which the first is the last of `before`. Returns the same for
    /// the next part.
    pub fn delay(&mut self, builder: &Builder, phi: Value, before: Value) -> Value {
        let next = self.of(builder, phi.incoming_from(self.source.body.nest.outermost().latch));
        self.known.insert(phi, builder.shuffle(before, next, self.lanes - 1..2 * self.lanes - 1));
        next
    }

    /// Deals the iterations of two parts out again, the even ones to one part and the odd ones to the
    /// other. The new parts know only `values`, and what can be computed from them.
    pub fn deal(builder: &Builder, pair: &mut [Self], values: &[Value]) -> Vec<Self> {
        let lanes = pair[0].lanes;
        let deal = |parity| {
            let mut part = Self::new(pair[0].source, lanes, pair[0].first.ty().poison());
            for &value in values {
                let (first, second) = (pair[0].of(builder, value), pair[1].of(builder, value));
                let picks = (0..lanes).map(|lane| 2 * lane + parity);
                part.known.entry(value).or_insert_with(|| builder.shuffle(first, second, picks));
            }
            part
        };
        (0..2).map(deal).collect()
    }

    /// Gives a sum its value in each lane of `parts`, whose iterations take turns. `before` has the
    /// sum so far in every lane, and the same is returned for the iterations that follow.
    pub fn run_total(builder: &Builder, parts: &mut [Self], total: &Total, before: Value) -> Value {
        let lanes = parts[0].lanes;
        let terms: Vec<Value> = parts.iter_mut().map(|it| it.of(builder, total.term)).collect();
        let mut sums = terms[1..].iter().fold(terms[0], |sum, &term| builder.add(sum, term));
        for distance in (0..lanes.ilog2()).map(|round| 1 << round) {
            let picks = (0..lanes).map(|lane| lanes + lane - distance);
            sums = builder.add(sums, builder.shuffle(sums.ty().zero(), sums, picks));
        }
        let after = builder.add(before, sums);
        let mut earlier = after;
        for (part, term) in parts.iter_mut().zip(terms).rev() {
            earlier = builder.sub(earlier, term);
            part.known.insert(total.phi, earlier);
        }
        builder.shuffle(after, after, (0..lanes).map(|_| lanes - 1))
    }

    /// With a stride of several elements this reads the gaps too, which lie in the same pages.
    fn load(&self, builder: &Builder, load: Value) -> Value {
        let (address, count, step) = self.span(builder, load);
        let elements = builder.load(load.ty().vector(count), address);
        elements.align_like(load);
        // An element that the loop passes over may be uninitialised.
        self.in_order(builder, builder.freeze(elements), step)
    }

    /// The value must have been computed, and the stride must be one element.
    pub fn store(&mut self, builder: &Builder, store: Value) {
        let (address, _, step) = self.span(builder, store);
        let vector = self.of(builder, store.operand(0));
        builder.store(self.in_order(builder, vector, step), address).align_like(store);
    }

    /// Returns the lowest address, the number of elements from there, and the stride in elements.
    fn span(&self, builder: &Builder, access: Value) -> (Value, u32, i64) {
        let stream = self.source.streams.iter().find(|stream| stream.access == access);
        let Stream { first, stride, .. } = *stream.expect("each access has a stream");
        let (step, last) = (stride / access.access_size() as i64, self.lanes - 1);
        let lane = self.first.ty().constant(if step < 0 { last.into() } else { 0 });
        let address = advance(builder, first, builder.add(self.first, lane), stride);
        (address, step.unsigned_abs() as u32 * last + 1, step)
    }

    fn in_order(&self, builder: &Builder, elements: Value, step: i64) -> Value {
        let last = self.lanes - 1;
        let pick = |lane| step.unsigned_abs() as u32 * if step < 0 { last - lane } else { lane };
        builder.shuffle(elements, elements, (0..=last).map(pick))
    }
}
