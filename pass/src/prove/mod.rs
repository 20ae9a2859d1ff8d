//! Removes the assertions that cannot fail, and gets the others out of LLVM's way.
//!
//! A fact may be learned only from a check that cannot go on after failing. One that is observed or
//! deferred can, whatever the checks after it do. LLVM's analyses may be trusted, because `insert`
//! has taken away each flag and attribute that a violation which goes on could make false.

pub mod addresses;
pub mod alignment;
pub mod const_marker;
pub mod constants;
pub mod dominators;
mod inlining;
pub mod motion;
mod null;
pub mod objects;
pub mod room;
mod written;

use std::collections::HashSet;

use obcheck_abi::Fault;

use crate::assertion::{Assertion, Finder, Sites};
use crate::condition::Condition;
use crate::llvm::{Block, Builder, Effort, Unit, Value};
use dominators::Visit;
use inlining::Progress;
use null::NullFacts;

/// Removes each assertion that can be proved with this much effort. Returns whether the function
/// changed. Its control flow never does.
pub fn run(unit: Unit, sites: &Sites, effort: Effort) -> bool {
    let Some(finder) = sites.finder(unit) else { return false };
    if !unit.instructions().any(|instruction| finder.assertion(instruction).is_some()) {
        return false;
    }
    let mut prover = Prover {
        unit,
        finder,
        effort,
        nulls: NullFacts::new(unit, sites.are_verified),
        passed_checks: dominators::Scoped::default(),
        aligned: alignment::AlignedPointers::default(),
        kept_pointer_checks: Vec::new(),
        changed: sites.are_verified,
    };
    for visit in dominators::walk(unit) {
        match visit {
            Visit::Enter(block) => prover.enter(block),
            Visit::Leave => prover.leave(),
        }
    }
    prover.finish()
}

struct Prover<'a> {
    unit: Unit,
    finder: Finder<'a>,
    effort: Effort,
    nulls: NullFacts,
    /// The assertions that the program cannot have got past unless they held.
    passed_checks: dominators::Scoped<(Condition, Vec<Value>)>,
    aligned: alignment::AlignedPointers,
    /// The checks of null and of alignment that the walk could not remove.
    kept_pointer_checks: Vec<Assertion<'a>>,
    changed: bool,
}

impl<'a> Prover<'a> {
    fn enter(&mut self, block: Block) {
        self.passed_checks.open();
        self.aligned.open();
        self.nulls.enter(block);
        for instruction in block.instructions() {
            match self.finder.assertion(instruction) {
                Some(assertion) => self.judge(assertion),
                None if room::is_call(instruction) => {
                    self.changed |= room::resolve(self.unit, instruction);
                }
                None if self.may_be_dead(instruction) => {}
                None => self.nulls.floors.learn_from(instruction),
            }
        }
        self.nulls.reach_end_of(block);
    }

    /// Even unoptimised code drops a load whose value the source throws away. Before LLVM has
    /// cleaned up, such a load may still have users, which are dead themselves.
    fn may_be_dead(&self, instruction: Value) -> bool {
        self.effort == Effort::Operands
            && !instruction.has_side_effects()
            && !instruction.users().next().is_some_and(Value::has_side_effects)
    }

    fn leave(&mut self) {
        self.passed_checks.close();
        self.aligned.close();
        self.nulls.leave();
    }

    fn judge(&mut self, assertion: Assertion<'a>) {
        if assertion.is_waiting() {
            match objects::resolve(self.unit, assertion) {
                Progress::Waiting => return,
                Progress::Resolved => self.changed = true,
                Progress::Hopeless => {
                    self.changed = true;
                    return assertion.erase();
                }
            }
        }
        if assertion.site.record.shape.fault == Fault::Null {
            self.changed |= self.nulls.test_base_instead(assertion);
        }
        let (stops, first) = (!assertion.site.failure.goes_on(), assertion.operand(0));
        match assertion.site.condition {
            Condition::NonNull if self.nulls.is_not_null(first) => {
                self.remove(assertion, "the pointer cannot be null here")
            }
            Condition::NonNull => {
                if stops {
                    self.nulls.learn(first);
                }
                self.kept_pointer_checks.push(assertion);
            }
            Condition::Aligned(needed)
                if alignment::is_known(self.unit, &self.aligned, first, needed) =>
            {
                self.remove(assertion, "the pointer is aligned");
            }
            Condition::Aligned(needed) => {
                if stops {
                    alignment::learn(&mut self.aligned, first, needed);
                }
                self.kept_pointer_checks.push(assertion);
            }
            condition => {
                let claim = (condition, assertion.operands());
                if self.passed_checks.contains(&claim) {
                    self.remove(assertion, "the same check has passed");
                } else if self.holds(assertion) {
                    if let Condition::Offsets(_) = condition {
                        assertion.twins(self.unit).into_iter().for_each(Assertion::vouch_for);
                    }
                    self.remove(assertion, "it cannot fail for these operands");
                } else if stops || matches!(condition, Condition::NoToken { is_once: true, .. }) {
                    self.passed_checks.insert(claim, ());
                }
            }
        }
    }

    /// Whether the values that reach the assertion all satisfy it. LLVM may use an operation's `nsw`
    /// only after the check before it, since that might not return.
    fn holds(&self, assertion: Assertion) -> bool {
        let (unit, first) = (self.unit, assertion.operand(0));
        let condition = match assertion.site.condition {
            // Strict floating-point comparisons are not folded.
            condition @ Condition::Converts(_) => {
                return first.is_constant()
                    && !unit.has_attribute("strictfp")
                    && condition.violated(&Builder::before(assertion.call), &[first]).is_zero();
            }
            Condition::Apart(extents) => {
                let second = assertion.operand(1);
                return (extents.may_coincide && first == second)
                    || unit.are_apart([first, second], extents.sizes);
            }
            Condition::Disjoint => {
                let (second, size) =
                    (assertion.operand(1), |index| assertion.operand(index).as_i64());
                let sizes = [2, 3].map(|index| size(index).map_or(u64::MAX, i64::cast_unsigned));
                return first == second
                    || sizes.contains(&0)
                    || unit.are_apart([first, second], sizes);
            }
            Condition::NoToken { .. } => return written::is_known(self.finder, first),
            Condition::HasSignature(signature) => return signature.suits(first),
            Condition::Indexes { may_be_end } if self.is_below(assertion, may_be_end) => {
                return true;
            }
            condition => condition,
        };
        let efforts = [Effort::Operands, Effort::Branches, Effort::Loops];
        let floor = matches!(condition, Condition::Offsets(_)).then(|| self.nulls.floors.of(first));
        efforts.into_iter().filter(|&tried| tried <= self.effort).any(|effort| {
            let range = |index, is_signed| {
                unit.range(assertion.operand(index), assertion.call, is_signed, effort)
            };
            match (condition, floor.flatten()) {
                (Condition::Offsets(offset), Some(floor)) => range(1, offset.index_is_signed)
                    .is_some_and(|index| offset.is_harmless(index, floor)),
                _ => condition.holds_within(first.bits(), range),
            }
        })
    }

    /// Ranges cannot relate an index to a count that varies, as `i < v.size()` does.
    fn is_below(&self, assertion: Assertion, may_equal: bool) -> bool {
        let sides = [0, 1].map(|index| assertion.operand(index));
        self.effort > Effort::Operands
            && !sides[1].is_constant()
            && self.unit.is_below(sides, may_equal, assertion.call, self.effort)
    }

    fn remove(&mut self, assertion: Assertion, reason: &str) {
        assertion.remove_as_proved(reason);
        self.changed = true;
    }

    fn finish(mut self) -> bool {
        let never_null: HashSet<Value> = self.nulls.phis_that_are_never_null();
        for assertion in std::mem::take(&mut self.kept_pointer_checks) {
            let is_on_null = assertion.site.condition == Condition::NonNull;
            if is_on_null && never_null.contains(&assertion.operand(0)) {
                self.remove(assertion, "the pointer is not null on any path to here");
            } else {
                self.changed |= motion::loosen(self.unit, self.finder, assertion);
            }
        }
        self.changed
    }
}

/// Tries once more to resolve each waiting assertion, and erases those that stay unresolved.
/// Returns whether the function changed.
pub fn stop_waiting(unit: Unit, sites: &Sites) -> bool {
    let forgot_constants = constants::forget(unit, sites);
    let Some(finder) = sites.finder(unit) else { return forgot_constants };
    let mut waiting = finder.among(unit.instructions());
    waiting.retain(|assertion| assertion.is_waiting());
    for &assertion in &waiting {
        if !matches!(objects::resolve(unit, assertion), Progress::Resolved) {
            assertion.erase();
        }
    }
    room::resolve_all(unit) || forgot_constants || !waiting.is_empty()
}
