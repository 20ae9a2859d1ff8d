//! The default handler.

use obcheck_abi::Semantic;

use crate::seen::{Seen, Slot, Visit};
use crate::text::Text;
use crate::violation::Violation;
use crate::{message, os, place, stderr};

static SEEN: Seen = Seen::new();

/// Reports a violation, unless its place has been reported.
pub fn once(violation: &Violation) {
    let report = || stderr::line(&|text| write(text, violation));
    match SEEN.visit(place::key(violation)) {
        Visit::First(slot) => {
            report();
            slot.mark_written();
        }
        Visit::Again(slot) if violation.semantic == Semantic::Enforce => wait_until_written(&slot),
        Visit::Again(_) => {}
        Visit::Unknown => report(),
    }
}

/// Holds back this thread's `abort` while another writes the line. The wait has an end, because
/// the writer may be blocked, or be the very code that this signal handler interrupted.
fn wait_until_written(slot: &Slot) {
    const MILLISECONDS: u32 = 2000;
    for _ in (0..MILLISECONDS).take_while(|_| !slot.is_written()) {
        os::sleep_a_millisecond();
    }
}

fn write(text: &mut Text, violation: &Violation) {
    let Violation { file, line, column, fault, semantic, .. } = *violation;
    text.escaped(file).str(":").number(line).str(":").number(column);
    text.str(": contract violation (").str(semantic.name()).str("): ");
    message::write(text, violation);
    text.str(" [").str(fault.check()).str("]");
    if !fault.identifier().is_empty() {
        text.str(" {").str(fault.identifier()).str("}");
    }
}
