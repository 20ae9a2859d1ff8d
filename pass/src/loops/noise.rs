//! Lets the copy of a loop stop looking for tokens in random data.
//!
//! One word in 2,048 of such data looks like a token, and would send the copy back to the checked loop.
//! There the read is found to be noisy, and is not believed again. So the copy takes the size of the
//! window from a variable, which is then set to zero.

use obcheck_abi::token::WINDOW_SIZE;

use crate::assertion::{Assertion, Finder};
use crate::condition::Condition;
use crate::llvm::{Builder, Unit, Value};

fn name(assertion: Assertion) -> String {
    format!("obcheck.window.{}", assertion.index)
}

pub fn window_of(assertion: Assertion) -> Option<Value> {
    assertion.call.module().variable(&name(assertion))
}

/// No analysis is affected.
pub fn load_windows(unit: Unit, finder: Finder) {
    for assertion in finder.among(unit.instructions()) {
        if matches!(assertion.site.condition, Condition::NoToken { .. })
            && assertion.operand(0).bits() == 32
            && let Some(header) = unit.loop_of(assertion.call.block())
            && let Some(before) = unit.immediate_dominator(header)
        {
            let (builder, ty) = (Builder::before(before.terminator()), assertion.operand(1).ty());
            let add =
                || unit.module().new_number(&name(assertion), ty.constant(WINDOW_SIZE.into()));
            assertion.set_operand(1, builder.peek(ty, window_of(assertion).unwrap_or_else(add)));
        }
    }
}
