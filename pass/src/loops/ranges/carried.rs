//! Bounds a value that one iteration hands to the next: a counter, a pointer or a sum.

use std::collections::HashSet;

use obcheck_logic::Refusal;
use obcheck_logic::trips;

use super::{NOT_A_SUM, Ranges, values_of};
use crate::condition::{Arithmetic, arithmetic};
use crate::llvm::{Opcode, Value};
use crate::loops::test::{I64, Interval};

impl Ranges<'_> {
    /// Lemma: the phi is its first value plus the total change, modulo the size of its type. If
    /// that sum is required to fit the type, then it is the phi's value.
    pub(super) fn carried(&mut self, phi: Value) -> Result<Interval, Refusal> {
        let carrier = self.nest.carrier_of(phi).expect("the phi is in a header");
        let change = self.total_change(phi)?;
        let own = values_of(phi)?;
        let start = match self.block.as_ref().filter(|_| self.restarts(phi)) {
            Some(block) => {
                block.test.point(block.test.builder().freeze(block.state[&phi]), own).late()
            }
            None => self.of(phi.incoming_from(carrier.preheader))?,
        };
        self.apply(Arithmetic::Add, start, change, own)
    }

    /// A sum of data is bounded afresh for each block, from where it has really got to.
    fn restarts(&self, phi: Value) -> bool {
        self.data_dependent.contains(&phi)
    }

    /// How far the phi gets from its first value.
    fn total_change(&mut self, phi: Value) -> Result<Interval, Refusal> {
        let carrier = self.nest.carrier_of(phi).expect("the phi is in a header");
        let family = self.nest.dependents([phi]);
        let each = self.change(phi.incoming_from(carrier.latch), phi, &family)?;
        let mut steps = match self.block.as_ref().filter(|_| self.restarts(phi)) {
            Some(block) => block.steps,
            None => self.steps_of(carrier)?,
        };
        if self.data_dependent.contains(&phi) {
            steps.typical = steps.limits.1.min(self.typical_trips);
        }
        trips::total_change(self.test_for(&[each, steps]), each, steps)
    }

    /// The interval of `value - phi`, where `value` is reached from the phi by additions alone.
    /// Wrapping on the way does not matter, as the sum is right modulo the type's size.
    fn change(
        &mut self,
        value: Value,
        phi: Value,
        family: &HashSet<Value>,
    ) -> Result<Interval, Refusal> {
        if value == phi {
            return Ok(self.constant(0));
        }
        if !family.contains(&value) {
            return Err(NOT_A_SUM);
        }
        // Each conditional update doubles the number of ways back to the phi.
        if let Some(&known) = self.changes.get(&(value, phi)) {
            return known;
        }
        let change = self.work_out_change(value, phi, family);
        self.changes.insert((value, phi), change);
        change
    }

    fn work_out_change(
        &mut self,
        value: Value,
        phi: Value,
        family: &HashSet<Value>,
    ) -> Result<Interval, Refusal> {
        let (operation, base, other) = match (arithmetic::of(value), value.opcode()) {
            (Some((operation @ (Arithmetic::Add | Arithmetic::Subtract), right)), _) => {
                let left = value.operand(0);
                match (family.contains(&left), family.contains(&right)) {
                    (true, false) => (operation, left, self.of(right)?),
                    (false, true) if operation == Arithmetic::Add => {
                        (operation, right, self.of(left)?)
                    }
                    _ => return Err(NOT_A_SUM),
                }
            }
            (_, Some(Opcode::GetElementPtr))
                if !value.operands().skip(1).any(|index| family.contains(&index)) =>
            {
                (Arithmetic::Add, value.operand(0), self.offset_of(value)?)
            }
            (_, Some(Opcode::Phi | Opcode::Select)) => match self.nest.carrier_of(value) {
                // The sum goes on in an inner loop.
                Some(inner) if !inner.blocks.contains(&phi.block()) => (
                    Arithmetic::Add,
                    value.incoming_from(inner.preheader),
                    self.total_change(value)?,
                ),
                Some(_) => return Err(NOT_A_SUM),
                None => {
                    return self.union_of(&self.choices(value), |ranges, choice| {
                        ranges.change(choice, phi, family)
                    });
                }
            },
            _ => return Err(NOT_A_SUM),
        };
        let so_far = self.change(base, phi, family)?;
        self.apply(operation, so_far, other, I64)
    }
}
