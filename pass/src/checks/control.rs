//! The checks that a condition holds, or that a place is never reached.

use obcheck_abi::Fault;

use super::claim::Claim;
use super::guard::Guard;
use crate::condition::Condition;
use crate::llvm::Value;

/// Returns whether the program can go on when it does not.
pub fn holds(guard: &mut Guard, fault: Fault, condition: Value) -> bool {
    guard.report_unless(Claim::bare(fault, Condition::Holds, &[condition]));
    guard.goes_on_after(fault)
}

/// `has_code_after` says whether there is anything to go on to.
pub fn unreached(guard: &mut Guard, fault: Fault, has_code_after: bool) {
    if holds(guard, fault, guard.builder.boolean(false)) && !has_code_after {
        guard.builder.intrinsic("llvm.trap", &[], &[]);
    }
}
