//! Decides how each assertion is to be lowered, while LLVM's analyses still hold.

use obcheck_abi::Semantic;

use super::cold::ColdPaths;
use super::fault;
use super::position::Position;
use super::screen::Screen;
use super::test::{self, Test};
use super::token;
use crate::assertion::{Assertion, Finder};
use crate::condition::Condition;
use crate::llvm::{Unit, Value};

/// Says how to build one branch of the hot path, which may serve several assertions.
pub struct Plan<'a> {
    assertion: Assertion<'a>,
    /// The assertions that follow at once, and that fail exactly when this one does.
    repeats: Vec<Assertion<'a>>,
    twins: Vec<Value>,
    screen: Option<Screen>,
    /// The null check that lies behind the same screen.
    null_check: Option<Box<Plan<'a>>>,
    is_fatal: bool,
}

/// Plans the branches for the assertions, which must be in the order of the function.
pub fn make<'a>(
    unit: Unit,
    finder: Finder,
    assertions: Vec<Assertion<'a>>,
    position: Position,
) -> Vec<Plan<'a>> {
    let mut plans: Vec<Plan> = Vec::new();
    for assertion in assertions {
        let plan = || Plan::new(unit, finder, assertion, position);
        match plans.last_mut().filter(|_| position.is_optimised) {
            Some(last) if last.is_repeated_by(assertion) => last.repeats.push(assertion),
            Some(last)
                if last.screen.is_some() && Screen::also_clears(last.assertion, assertion) =>
            {
                last.null_check = Some(Box::new(plan()));
            }
            _ => plans.push(plan()),
        }
    }
    plans
}

impl<'a> Plan<'a> {
    fn new(unit: Unit, finder: Finder, assertion: Assertion<'a>, position: Position) -> Self {
        Self {
            assertion,
            repeats: Vec::new(),
            twins: assertion.twins(unit),
            screen: position.is_optimised.then(|| Screen::of(unit, assertion)).flatten(),
            null_check: None,
            is_fatal: position.is_optimised
                && position.is_final
                && fault::is_certain_after(unit, finder, assertion),
        }
    }

    fn is_repeated_by(&self, next: Assertion) -> bool {
        let last = self.repeats.last().unwrap_or(&self.assertion);
        matches!(last.site.condition, Condition::Aligned(_))
            && last.call.next() == Some(next.call)
            && (next.site.condition, next.operand(0)) == (last.site.condition, last.operand(0))
            && [last, &next].iter().all(|it| it.site.failure.goes_on())
            && !next.call.is_used()
    }

    /// Builds the test before any block is split. Returns None for a test behind a screen, which
    /// belongs in a block that does not exist yet.
    pub fn early_test(&mut self) -> Option<Test<'a>> {
        let is_screened = self.screen.is_some() || !self.assertion.site.condition.has_exact_test();
        (!is_screened).then(|| test::build(self.assertion, std::mem::take(&mut self.twins)))
    }

    pub fn carry_out(self, early_test: Option<Test>, cold_paths: &mut ColdPaths) {
        if let Some(screen) = self.screen {
            screen.put_before(self.assertion, self.null_check.as_ref().map(|it| it.assertion));
        }
        if let Some(null_check) = self.null_check {
            null_check.carry_out(None, cold_paths);
        }
        let test = early_test.unwrap_or_else(|| match self.assertion.site.condition {
            Condition::NoToken { reasons, .. } => token::screen(self.assertion, reasons),
            _ => test::build(self.assertion, Vec::new()),
        });
        if self.assertion.site.record.shape.semantic == Semantic::Ignore {
            return self.assertion.call.replace_and_erase(test.violated);
        }
        cold_paths.add(&test, self.is_fatal, &self.repeats);
    }
}
