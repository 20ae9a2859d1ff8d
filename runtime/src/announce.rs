//! Tells `obcheck run` that a copy of the runtime has started, so that it can tell a clean run
//! from one in which nothing could have been reported.

use obcheck_abi::Fault;

use crate::line::with_composed;
use crate::os::{self, file};
use crate::policy::Chosen;
use crate::text::Text;

/// Appends the line that docs/abi.md describes.
pub fn write(has_checks: bool, has_own_handler: bool, policy: &Chosen) {
    let line = |text: &mut Text| {
        text.number(has_checks.into()).number(has_own_handler.into());
        for &fault in Fault::ALL {
            // A mandatory check may have a semantic that no policy chose, so it is left out.
            let chosen = policy.semantic(fault).filter(|_| !fault.is_mandatory());
            text.number(chosen.map_or(0, |semantic| semantic as u32));
        }
        text.byte(b' ');
        file::with_link_target(c"/proc/self/exe", &mut |program| _ = text.escaped(program));
    };
    let path = os::variable(c"OBCHECK_ANNOUNCE");
    if !path.is_empty() {
        with_composed(&line, b'\n', &mut |line| _ = file::append(path, line));
    }
}
