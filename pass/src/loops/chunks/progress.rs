//! How far a run of the loop has got. It lives in memory until `mem2reg` has run.

use std::collections::HashMap;

use super::carried::Carried;
use crate::llvm::{Builder, Opcode, Value};
use crate::loops::copy::NestCopy;
use crate::loops::nest::Nest;

#[derive(Clone, Copy)]
pub struct Variable(Value);

impl Variable {
    pub fn new(nest: &Nest, builder: &Builder, first: Value) -> Self {
        let variable = Self(Builder::before(nest.unit.entry().first()).alloca(first.ty()));
        variable.set(builder, first);
        variable
    }

    pub fn get(self, builder: &Builder) -> Value {
        builder.load(self.0.allocated_type(), self.0)
    }

    pub fn set(self, builder: &Builder, value: Value) {
        builder.store(value, self.0);
    }
}

pub struct Progress<'a> {
    nest: &'a Nest<'a>,
    carried: &'a Carried,
    /// The number of iterations that are complete.
    pub done: Variable,
    /// The totals and the delayed values.
    pub variables: HashMap<Value, Variable>,
}

impl<'a> Progress<'a> {
    pub fn new(nest: &'a Nest<'a>, carried: &'a Carried, builder: &Builder) -> Self {
        let start = |phi: Value| phi.incoming_from(nest.outermost().preheader);
        let variable = |phi| (phi, Variable::new(nest, builder, start(phi)));
        let variables = carried.variables().map(variable).collect();
        let done = Variable::new(nest, builder, builder.integer_type(64).zero());
        Self { nest, carried, done, variables }
    }

    /// The value of each phi of the header in the next iteration.
    pub fn state(&self, builder: &Builder) -> HashMap<Value, Value> {
        let done = self.done.get(builder);
        let value = |phi| match self.variables.get(&phi) {
            Some(variable) => variable.get(builder),
            None => self.counter(builder, phi, done),
        };
        self.nest.outermost().header.phis().map(|phi| (phi, value(phi))).collect()
    }

    /// The value after `done` iterations of a phi that is a counter or an invariant.
    pub fn counter(&self, builder: &Builder, phi: Value, done: Value) -> Value {
        let start = phi.incoming_from(self.nest.outermost().preheader);
        self.carried.counters.get(&phi).map_or(start, |&step| advance(builder, start, done, step))
    }

    /// Takes over from a scalar copy that has run until `end`.
    pub fn catch_up(&self, builder: &Builder, copy: &NestCopy, end: Value) {
        self.done.set(builder, end);
        for phi in self.carried.variables() {
            let next = phi.incoming_from(self.nest.outermost().latch);
            self.variables[&phi].set(builder, copy.value(next));
        }
    }
}

/// Builds `start + count * step`, for an integer or a pointer.
pub fn advance(builder: &Builder, start: Value, count: Value, step: i64) -> Value {
    let change = builder.binary(Opcode::Mul, count, count.ty().constant(step.into()));
    let ty = start.ty();
    match ty.is_integer() {
        true => builder.add(start, builder.resize(change, ty, true)),
        false => builder.offset(start, change),
    }
}
