//! Checks a precondition of the C++ library, whose two sides the plugin has computed.

use obcheck_front::NameId;
use obcheck_front::operation::Requirement;

use crate::checks::library;
use crate::insert::inserter::{Inserter, Located};
use crate::insert::marked::Marked;

pub fn check(
    inserter: &mut Inserter,
    marked: &Marked,
    requirement: Requirement,
    callee: NameId,
) -> Located {
    let origin = match requirement.names_callee() {
        true => marked.origin_with_callee(callee),
        false => marked.origin.clone(),
    };
    let (value, limit) = (marked.call.operand(1), marked.call.operand(2));
    library::precondition(&mut inserter.guard(marked.call, &origin), requirement, value, limit);
    Ok(())
}
