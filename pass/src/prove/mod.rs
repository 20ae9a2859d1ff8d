//! Removes the assertions that cannot fail, and gets the others out of LLVM's way.

mod dominators;
pub mod null;

use std::collections::HashSet;

use crate::assertion::{Assertion, Finder, Sites};
use crate::condition::Condition;
use crate::llvm::{Block, Builder, Effort, Unit, Value};
use dominators::Visit;
use null::NullFacts;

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
    kept_null_checks: Vec<Assertion<'a>>,
    changed: bool,
}

impl<'a> Prover<'a> {
    fn enter(&mut self, block: Block) {
        self.passed.open();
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
        self.nulls.leave();
    }

    fn judge(&mut self, assertion: Assertion<'a>) {
        let stops = !assertion.site.failure.goes_on();
        if assertion.site.condition == Condition::NonNull {
            if self.nulls.is_not_null(assertion.operand(0)) {
                return self.remove(assertion, "the pointer cannot be null here");
            }
            if stops {
                self.nulls.learn(assertion.operand(0));
            }
            return self.kept_null_checks.push(assertion);
        }
        let claim = (assertion.site.condition, assertion.operands());
        if self.passed.contains(&claim) {
            self.remove(assertion, "the same check has passed");
        } else if holds(self.unit, assertion, self.effort) {
            self.remove(assertion, "it cannot fail for these operands");
        } else if stops {
            self.passed.insert(claim);
        }
    }

    fn remove(&mut self, assertion: Assertion, reason: &str) {
        assertion.remove(reason);
        self.changed = true;
    }

    fn finish(mut self) -> bool {
        let never_null: HashSet<Value> = self.nulls.phis_that_are_never_null();
        for assertion in std::mem::take(&mut self.kept_null_checks) {
            if never_null.contains(&assertion.operand(0)) {
                self.remove(assertion, "the pointer is not null on any path to here");
            } else {
                self.changed |= null::loosen(self.unit, self.finder, assertion);
            }
        }
        self.changed
    }
}

/// Whether the values that reach the assertion all satisfy it.
fn holds(unit: Unit, assertion: Assertion, effort: Effort) -> bool {
    let (condition, first) = (assertion.site.condition, assertion.operand(0));
    if let Condition::Converts(_) = condition {
        // Strict floating-point comparisons are not folded.
        return first.is_constant()
            && !unit.has_attribute("strictfp")
            && condition.violated(&Builder::before(assertion.call), &[first]).is_zero();
    }
    let efforts = [Effort::Operands, Effort::Branches, Effort::Loops];
    efforts.into_iter().filter(|&tried| tried <= effort).any(|effort| {
        condition.holds_within(first.bits(), |index, is_signed| {
            unit.range(assertion.operand(index), assertion.call, is_signed, effort)
        })
    })
}
