//! Removes the assertions that cannot fail, and gets the others out of LLVM's way.

pub mod alignment;
pub mod constants;
mod dominators;
pub mod null;
mod objects;

use std::collections::HashSet;

use obcheck_abi::Fault;

use crate::assertion::{Assertion, Finder, Sites};
use crate::condition::{Condition, Offset};
use crate::llvm::{Block, Builder, Effort, Unit, Value};
use dominators::Visit;
use null::NullFacts;
use objects::Progress;

/// Returns whether the function changed. Its control flow never does.
pub fn run(unit: Unit, sites: &Sites, effort: Effort) -> bool {
    let Some(finder) = sites.finder(unit) else { return false };
    if !unit.instructions().any(|instruction| finder.assertion(instruction).is_some()) {
        return false;
    }
    let mut prover = Prover {
        unit,
        finder,
        effort,
        nulls: NullFacts::new(unit),
        passed: dominators::Scoped::default(),
        aligned: alignment::Checked::default(),
        kept_null_checks: Vec::new(),
        changed: false,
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
    passed: dominators::Scoped<(Condition, Vec<Value>)>,
    aligned: alignment::Checked,
    /// With those of alignment, which can leave a loop in the same way.
    kept_null_checks: Vec<Assertion<'a>>,
    changed: bool,
}

impl<'a> Prover<'a> {
    fn enter(&mut self, block: Block) {
        self.passed.open();
        self.aligned.open();
        self.nulls.enter(block);
        for instruction in block.instructions() {
            match self.finder.assertion(instruction) {
                Some(assertion) => self.judge(assertion),
                None => self.nulls.learn_from(instruction),
            }
        }
        self.nulls.reach_end_of(block);
    }

    fn leave(&mut self) {
        self.passed.close();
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
                self.kept_null_checks.push(assertion);
            }
            Condition::Aligned(needed)
                if alignment::is_known(self.unit, &self.aligned, first, needed) =>
            {
                self.remove(assertion, "the pointer is aligned, or has been checked");
            }
            Condition::Aligned(needed) => {
                alignment::learn(&mut self.aligned, first, needed);
                self.kept_null_checks.push(assertion);
            }
            condition => {
                let claim = (condition, assertion.operands());
                if self.passed.contains(&claim) {
                    self.remove(assertion, "the same check has passed");
                } else if self.holds(assertion) {
                    if let Condition::Offsets(_) = condition {
                        assertion.twins(self.unit).into_iter().for_each(Assertion::vouch_for);
                    }
                    self.remove(assertion, "it cannot fail for these operands");
                } else if stops {
                    self.passed.insert(claim);
                }
            }
        }
    }

    /// Whether the values that reach the assertion all satisfy it.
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
            Condition::HasSignature(signature) => return signature.suits(first),
            // The base is then as sure to be an object as if the result were accessed.
            Condition::Offsets(offset) if self.nulls.is_object(first) => {
                Condition::Offsets(Offset { is_accessed: true, ..offset })
            }
            condition => condition,
        };
        let efforts = [Effort::Operands, Effort::Branches, Effort::Loops];
        efforts.into_iter().filter(|&tried| tried <= self.effort).any(|effort| {
            condition.holds_within(first.bits(), |index, is_signed| {
                unit.range(assertion.operand(index), assertion.call, is_signed, effort)
            })
        })
    }

    fn remove(&mut self, assertion: Assertion, reason: &str) {
        assertion.remove(reason);
        self.changed = true;
    }

    fn finish(mut self) -> bool {
        let never_null: HashSet<Value> = self.nulls.phis_that_are_never_null();
        for assertion in std::mem::take(&mut self.kept_null_checks) {
            if assertion.site.condition != Condition::NonNull {
                self.changed |= null::hoist(self.unit, assertion);
            } else if never_null.contains(&assertion.operand(0)) {
                self.remove(assertion, "the pointer is not null on any path to here");
            } else {
                self.changed |= null::loosen(self.unit, self.finder, assertion);
            }
        }
        self.changed
    }
}

/// Gives the assertions that still wait their last chance. Returns whether there were any.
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
    forgot_constants || !waiting.is_empty()
}
