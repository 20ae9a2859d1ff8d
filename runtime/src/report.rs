//! The default handler.

use obcheck_abi::Semantic;

use crate::line::with_composed;
use crate::log::Log;
use crate::record::RawViolation;
use crate::seen::{Seen, Slot, Visit};
use crate::stack::Trace;
use crate::text::Text;
use crate::violation::Violation;
use crate::{message, os, place, ubsan};

static SEEN: Seen = Seen::new();

/// Reports a violation, unless its place has been reported.
pub fn once(raw: &RawViolation, frames: &[usize], log: &Log) {
    let violation = &raw.decode();
    let report = || {
        let trace = if frames.is_empty() { None } else { Trace::of(frames) };
        // The log is first, since a write to stderr may block.
        log.append(violation, raw.site().function.string(), trace.as_ref());
        let lines = |text: &mut Text| {
            write(text, violation);
            trace.iter().for_each(|trace| write_trace(text, trace));
        };
        with_composed(&lines, b'\n', &mut |lines| match ubsan::IS_REPLACED {
            true => ubsan::OUTPUT.write(lines),
            false => os::write_to_stderr(lines),
        });
    };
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
    if ubsan::IS_REPLACED {
        text.str(": runtime error");
    }
    text.str(": contract violation (").str(semantic.name()).str("): ");
    message::write(text, violation);
    text.str(" [").str(fault.check()).str("]");
    if let identifier @ [_, ..] = fault.identifier().as_bytes() {
        text.str(" {").bytes(identifier).str("}");
    }
}

fn write_trace(text: &mut Text, trace: &Trace) {
    trace.for_each_frame(&mut |number, function, location| {
        text.str("\n    #").number(number).str(" ").escaped(function).str(" ").escaped(location);
    });
}
