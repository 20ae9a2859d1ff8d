//! Chooses bounds for a few values, which are cheap to test and imply most of the assertions.
//!
//! Lemma: if the bounds hold in every iteration of a block so far, then each assertion that
//! `Bounds::implies` has held too. Up to the first violation the vectors hold the loop's own values,
//! and `range` takes arithmetic to wrap. How the bounds are chosen has no part in the proof.

use std::collections::HashMap;

use obcheck_logic::range::{self, Range, inside, magnitude};

use super::body::Body;
use super::carried::{Carried, Fold};
use crate::assertion::Assertion;
use crate::condition::{Arithmetic, Condition, arithmetic};
use crate::llvm::{Opcode, Value};
use crate::loops::ranges::Ranges;

/// A block has at most two to this power of iterations.
pub const BLOCK_BITS: u32 = 10;

/// Real data would seldom keep to a bound of fewer bits.
const FEWEST_BITS: u32 = 8;

/// Each demand may add a bound, after which all ranges are worked out again.
const MOST_DEMANDS: usize = 64;

/// A converted value that takes all the bits of its type still leaves this small a part of its range.
const HEADROOM_BITS: u32 = 7;

/// The values of `-2^bits..2^bits`, or a few less if that is no bound.
pub fn allowed(value: Value, bits: u32) -> Range {
    let limit =
        (1 << bits) - if bits + 1 == value.bits() { 1 << (bits - HEADROOM_BITS) } else { 0 };
    (-limit, limit - 1)
}

pub struct Bounds<'a> {
    body: &'a Body<'a>,
    carried: &'a Carried,
    ranges: &'a Ranges<'a>,
    tested: &'a [Assertion<'a>],
    /// Each value lies in the range that `allowed` gives for its bits. For a total, that is said of
    /// the start of the block.
    pub chosen: Vec<(Value, u32)>,
    demands: usize,
    known: HashMap<Value, Range>,
    /// What LLVM knows, which does not change with the bounds.
    limits: HashMap<Value, Range>,
}

impl<'a> Bounds<'a> {
    pub fn choose(
        body: &'a Body<'a>,
        carried: &'a Carried,
        ranges: &'a Ranges<'a>,
        tested: &'a [Assertion<'a>],
    ) -> Self {
        let (known, limits) = (HashMap::new(), HashMap::new());
        let mut bounds =
            Self { body, carried, ranges, tested, chosen: Vec::new(), demands: 0, known, limits };
        for &assertion in tested {
            let before = bounds.chosen.clone();
            if !(1..=2).any(|spare| bounds.serve(assertion, spare)) {
                (bounds.chosen, bounds.known) = (before, HashMap::new());
            }
        }
        bounds
    }

    pub fn implies(&mut self, assertion: Assertion) -> bool {
        let operands = assertion.operands();
        if let Condition::Converts(target) = assertion.site.condition {
            // The bound of a conversion is tested on its floating operand.
            return self.chosen.iter().any(|&(value, bits)| {
                value.is(Opcode::FPToSI)
                    && value.operand(0) == operands[0]
                    && inside(allowed(value, bits), target.range())
            });
        }
        let is_word = |it: &Value| it.ty().is_integer() && it.bits() <= 64;
        let ranges: Vec<_> =
            operands.iter().map(|it| is_word(it).then(|| self.range(*it))).collect();
        assertion.site.condition.holds_within(operands[0].bits(), |index, is_signed| {
            ranges[index as usize].filter(|range| is_signed || range.0 >= 0)
        })
    }

    /// Adds bounds that leave this many bits of the result unused. Returns whether they are enough.
    fn serve(&mut self, assertion: Assertion, spare: u32) -> bool {
        let Condition::Fits(operation) = assertion.site.condition else { return false };
        let (operands, width) = (assertion.operands(), assertion.operand(0).bits());
        if !(16..=64).contains(&width) || self.implies(assertion) {
            return self.implies(assertion);
        }
        let mut totals = self.carried.totals.iter();
        match totals.find(|total| operands.iter().any(|it| total.family.contains(it))) {
            Some(total) => {
                self.bound(total.phi, width - 2);
                self.demand(total.term, width - 1 - spare - BLOCK_BITS);
            }
            None => {
                let bits = width - spare - u32::from(operation == Arithmetic::Multiply);
                self.share(operation, operands[0], operands[1], bits);
            }
        }
        self.implies(assertion)
    }

    /// Tries to keep the magnitude of the value to `2^bits`.
    fn demand(&mut self, value: Value, bits: u32) {
        let value = self.body.resolve(value);
        let is_met = |this: &mut Self| magnitude(this.range(value)) <= 1 << bits;
        if is_met(self) || bits < FEWEST_BITS || self.demands == MOST_DEMANDS {
            return;
        }
        self.demands += 1;
        // The operands of checked arithmetic need bounds anyway, so tighter ones cost nothing.
        // The same goes for the pieces of a total's term.
        let is_drafted = self.body.is_drafted(value);
        if is_drafted && value.is(Opcode::Select) {
            [1, 2].into_iter().for_each(|arm| self.demand(value.operand(arm), bits));
        } else if let Some((operation, right)) = arithmetic::of(value)
            && (is_drafted || self.is_checked(value))
        {
            self.share(operation, value.operand(0), right, bits);
        }
        if !is_met(self) {
            self.bound(value, bits);
        }
    }

    fn is_checked(&self, value: Value) -> bool {
        self.tested.iter().any(|it| {
            matches!(it.site.condition, Condition::Fits(operation)
                if arithmetic::is_computed_by(value, operation, it.operand(0), it.operand(1)))
        })
    }

    /// Shares the bits of a result between its operands. A factor leaves what it cannot use to the
    /// other one.
    fn share(&mut self, operation: Arithmetic, left: Value, right: Value, bits: u32) {
        let mut sized = [left, right]
            .map(|it| (i128::BITS - (magnitude(self.range(it)).max(1) - 1).leading_zeros(), it));
        sized.sort_by_key(|pair| pair.0);
        let [(least, smaller), (_, larger)] = sized;
        // A conversion is tested by a comparison, which can have any limit. So it can leave just a
        // little room for an offset.
        for (converted, offset) in [(left, right), (right, left)] {
            let converted = self.body.resolve(converted);
            let takes_all = bits + 1 == converted.bits() && operation != Arithmetic::Multiply;
            if takes_all && converted.is(Opcode::FPToSI) && self.ranges.guard.is_invariant(offset) {
                self.bound(converted, bits);
                return self.demand(offset, bits - HEADROOM_BITS - 1);
            }
        }
        let (first, second) = match operation {
            Arithmetic::Multiply => (least.min(bits / 2), bits - least.min(bits / 2)),
            Arithmetic::Add | Arithmetic::Subtract => (bits - 1, bits - 1),
        };
        self.demand(smaller, first);
        self.demand(larger, second);
    }

    fn bound(&mut self, value: Value, bits: u32) {
        match self.chosen.iter_mut().find(|pair| pair.0 == value) {
            Some(pair) => pair.1 = pair.1.min(bits),
            None => self.chosen.push((value, bits)),
        }
        self.known.clear();
    }

    /// The signed range of an integer of up to 64 bits.
    fn range(&mut self, value: Value) -> Range {
        let value = self.body.resolve(value);
        if let Some(&known) = self.known.get(&value) {
            return known;
        }
        let own = range::of(value.bits(), true);
        let bound = self.chosen.iter().find(|pair| pair.0 == value);
        let bound = bound.map_or(own, |pair| allowed(value, pair.1));
        let result = match self.carried.total(value) {
            Some(total) if total.fold == Fold::SUM => {
                let steps = (0, (1 << BLOCK_BITS) - 1);
                let change = Arithmetic::Multiply.range(self.range(total.term), steps);
                let sum = change.and_then(|change| Arithmetic::Add.range(bound, change));
                sum.filter(|&sum| inside(sum, own)).unwrap_or(own)
            }
            Some(_) => own,
            None => {
                let derived = self.derive(value).filter(|&it| inside(it, own)).unwrap_or(own);
                let limits = *self.limits.entry(value).or_insert_with(|| {
                    if self.body.is_drafted(value) { own } else { self.ranges.limits(value, true) }
                });
                // Ranges that have nothing in common belong to a bound that always fails.
                let meet = |a: Range, b: Range| (a.0.clamp(b.0, b.1), a.1.clamp(b.0, b.1));
                meet(meet(derived, limits), bound)
            }
        };
        self.known.insert(value, result);
        result
    }

    /// The range of the exact result, from those of the operands.
    fn derive(&mut self, value: Value) -> Option<Range> {
        if !self.body.nest.contains(value) && !self.body.is_drafted(value) {
            return None;
        } else if let Some((operation, right)) = arithmetic::of(value) {
            return operation.range(self.range(value.operand(0)), self.range(right));
        }
        match value.opcode()? {
            Opcode::SExt => Some(self.range(value.operand(0))),
            Opcode::AShr => {
                let count = value.operand(1).as_i64().filter(|count| (0..64).contains(count));
                let (low, high) = self.range(value.operand(0));
                Some(count.map_or((low.min(0), high.max(0)), |count| (low >> count, high >> count)))
            }
            Opcode::Select => {
                let [a, b] = [1, 2].map(|index| self.range(value.operand(index)));
                Some((a.0.min(b.0), a.1.max(b.1)))
            }
            _ => None,
        }
    }
}
