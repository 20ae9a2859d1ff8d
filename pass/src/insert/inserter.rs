//! What the locators share while they work on one function.

use obcheck_front::{FaultSet, Skip};

use super::marked::Marked;
use crate::assertion::Sites;
use crate::checks::{Guard, Origin};
use crate::llvm::{Unit, Value};

/// What a locator returns. After an error the operation has none of its checks.
pub type Located = Result<(), Skip>;

pub struct Inserter<'a> {
    pub unit: Unit,
    pub sites: &'a mut Sites,
    /// Whether a handler may throw.
    pub is_throwing: bool,
}

impl Inserter<'_> {
    /// For checks that go just before `instruction`.
    pub fn guard(&mut self, instruction: Value, origin: &Origin) -> Guard<'_> {
        Guard::new(self.unit, instruction, self.sites, origin.clone())
    }

    /// Under `verify` it is an error if a report would have no position.
    pub fn require_position(&self, marked: &Marked) {
        if self.sites.are_verified && marked.origin.line == 0 && marked.is_checked() {
            let function = String::from_utf8_lossy(&marked.origin.function);
            self.unit
                .module()
                .error(&format!("internal error: a check in '{function}' has no position"));
        }
    }

    /// Tells the user that these faults of an operation have no check, if the policy asks for one.
    pub fn leave_unchecked(&self, marked: &Marked, faults: FaultSet, why: Skip) {
        let Origin { file, line, column, policy, .. } = &marked.origin;
        let Some(message) = why.message(faults.checked_by(policy)) else { return };
        if self.sites.are_verified && !why.is_explained() {
            let file = String::from_utf8_lossy(file);
            self.unit.module().error(&format!("internal error: {file}:{line}:{column}: {message}"));
        } else {
            marked.call.remark_on_source(file, *line, *column, &message);
        }
    }
}
