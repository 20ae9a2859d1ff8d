//! Recognises a function that is little else than checks, as generated code and interpreters are.
//! Such a function has a smaller budget at each stage.

use crate::assertion::Sites;
use crate::llvm::Unit;

/// Up to this many checks the compiler is fast enough, and up to the second if they are sparse.
const FEW_CHECKS: usize = 1500;
const MANY_CHECKS: usize = 6000;
const INSTRUCTIONS_FOR_EACH_SPARSE_CHECK: usize = 5;

/// shim/Pipeline.cpp reads this attribute too.
const TAG: &str = "obcheck-dense";

pub fn is_dense(unit: Unit, checks: usize) -> bool {
    let is_sparse = || unit.instructions().count() > checks * INSTRUCTIONS_FOR_EACH_SPARSE_CHECK;
    checks > FEW_CHECKS && (checks > MANY_CHECKS || !is_sparse())
}

/// Judges the function before LLVM optimises it. Many of its checks will yet be proved, so it
/// needs twice as many.
pub fn tag(unit: Unit, sites: &Sites) {
    let checks = sites.finder(unit).map_or(0, |finder| finder.among(unit.instructions()).len());
    if checks / 2 > FEW_CHECKS && is_dense(unit, checks) {
        unit.add_tag(TAG, "");
    }
}

pub fn is_tagged(unit: Unit) -> bool {
    unit.tag(TAG).is_some()
}
