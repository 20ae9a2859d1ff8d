//! Keeps an optimiser that runs after lowering, as at link time, from folding the tests.
//!
//! Such an optimiser takes an access for proof that its pointer is aligned and not null. After a
//! violation that goes on, the access may well return.

use crate::assertion::Assertion;
use crate::condition::Condition;
use crate::llvm::{Unit, Value};
use crate::null_access;

pub fn withdraw_what_accesses_imply(unit: Unit, assertions: &[Assertion]) {
    let going_on = || assertions.iter().copied().filter(|it| it.site.failure.goes_on());
    // Even an access that has to fault needs this. The optimiser would drop it, and the report would
    // return into whatever code lies next.
    if going_on().any(|it| it.site.condition == Condition::NonNull) {
        null_access::declare_valid(unit);
    }
    if going_on().any(|it| matches!(it.site.condition, Condition::Aligned(_))) {
        forget_alignment(unit);
    }
}

/// Removes the alignment from scalar accesses, on processors where that does not change the code.
fn forget_alignment(unit: Unit) {
    const WIDEST_SCALAR: u64 = 16;
    if !unit.module().target().tolerates_misalignment() || unit.has_feature("strict-align") {
        return;
    }
    let may_be_misaligned =
        |address: Value| address.ty().is_plain_pointer() && !address.object().is_whole_object();
    unit.instructions()
        .filter(|it| it.is_simple_access() && it.access_size() <= WIDEST_SCALAR)
        .filter(|it| it.accessed_address().is_some_and(may_be_misaligned))
        .for_each(Value::set_unaligned);
}
