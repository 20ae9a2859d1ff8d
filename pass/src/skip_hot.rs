//! `skip-hot`: turns the checks that a profile shows to be hottest into `ignore`.
//!
//! LLVM attaches a profile only after its first passes, so the choice cannot be made at insertion.
//! Until it is made, a check that would stop the program is *undecided*: it is inserted as one that
//! goes on. So it has its replacement value, and no other check is proved from it. The site after
//! an undecided one is the same check as the policy has it.

use obcheck_abi::Semantic;
use obcheck_front::share::Share;
use obcheck_logic::hotness;

use crate::assertion::{Assertion, Sites};
use crate::llvm::{Builder, Module, Remark, Unit};
use crate::semantics::Failure;

/// Skips the function's hot checks, and gives the other undecided ones their real semantic. Returns
/// whether the function changed. Its control flow never does.
pub fn run(unit: Unit, sites: &Sites, share: Share) -> bool {
    let Some(finder) = sites.finder(unit) else { return false };
    let mut assertions = finder.among(unit.instructions());
    // Other checks may rest on one that stops, so that decision stands when it is inlined.
    assertions.retain(|it| it.site.failure.goes_on());
    let least = hotness::least_hot_count(&unit.module().profile_summary(), share.millionths());
    let mut changed = false;
    for assertion in assertions {
        let shape = &assertion.site.record.shape;
        let count = least
            .filter(|_| !shape.fault.is_mandatory())
            .and_then(|least| unit.profile_count(assertion.call.block()).filter(|&it| it >= least));
        if let Some(count) = count {
            sites.count(shape.fault, Semantic::Ignore);
            skip(assertion, count);
        } else if Failure::of(shape.semantic).is_some_and(|it| it != assertion.site.failure) {
            keep(assertion, sites);
        } else {
            continue;
        }
        changed = true;
    }
    changed
}

/// Warns if the module has no profile, unless it is being built to gather one.
pub fn require_profile(module: &Module) {
    if module.profile_summary().is_empty() && !module.gathers_profile() {
        module.warning(
            "skip-hot has no profile, so every check stays; give one with -fprofile-use or \
             -fprofile-sample-use",
        );
    }
}

fn skip(assertion: Assertion, count: u64) {
    let Assertion { call, site, .. } = assertion;
    call.remark(Remark::Done, || {
        format!("skipped the {} check: it is hot, with a count of {count}", assertion.check())
    });
    if call.is_used() && !assertion.is_waiting() && site.condition.has_exact_test() {
        // The replacement value still depends on the condition.
        call.replace_uses(site.condition.violated(&Builder::before(call), &assertion.operands()));
    }
    assertion.erase();
}

fn keep(assertion: Assertion, sites: &Sites) {
    let (call, index) = (assertion.call, assertion.index + 1);
    call.replace_uses(call.ty().zero());
    call.set_operand(0, call.operand(0).ty().constant(index as i128));
    call.set_effects(sites.all()[index].failure.effects());
}
