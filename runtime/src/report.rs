//! The default handler.

use obcheck_abi::Semantic;

use crate::line::with_composed;
use crate::record::RawViolation;
use crate::seen::{Entry, Flag, SEEN};
use crate::settings::Settings;
use crate::stack::Trace;
use crate::text::Text;
use crate::violation::Violation;
use crate::{message, os, output, place, ubsan};

/// Reports a violation, unless its place has been reported.
pub fn once(raw: &RawViolation, frames: &[usize], settings: &Settings) {
    let violation = &raw.decode();
    let place = SEEN.entry(place::key(violation));
    if let Some(place) = place.filter(|place| !place.raise(Flag::Started)) {
        if violation.semantic == Semantic::Enforce {
            wait_until_written(place);
        }
        return;
    }
    let trace = if frames.is_empty() { None } else { Trace::of(frames) };
    // The log is first, since a write to stderr may block.
    settings.log.add(violation, raw.module_address(), trace.as_ref(), place);
    let lines = |text: &mut Text| {
        write(text, violation);
        trace.iter().for_each(|trace| write_trace(text, trace));
    };
    let program = settings.log.program.get().unwrap_or_default();
    with_composed(&lines, b'\n', &mut |lines| output::write(settings.output(), program, lines));
    place.inspect(|place| _ = place.raise(Flag::Finished));
}

/// Holds back this thread's `abort` while another writes the line. The wait has an end, because
/// the writer may be blocked, or be the very code that this signal handler interrupted.
fn wait_until_written(place: &Entry) {
    const MILLISECONDS: u32 = 2000;
    for _ in (0..MILLISECONDS).take_while(|_| !place.has(Flag::Finished)) {
        os::sleep_a_millisecond();
    }
}

/// The line starts with the place in the program's own code, if that is known.
pub fn write(text: &mut Text, violation: &Violation) {
    let Violation { fault, semantic, ref context, ref caller, .. } = *violation;
    if caller.has_line() {
        text.escaped(caller.location);
    } else {
        violation.write_place(text);
    }
    if ubsan::IS_REPLACED {
        text.str(": runtime error");
    }
    text.str(": contract violation (").str(semantic.name()).str("): ");
    message::write(text, violation);
    if !context.member.is_empty() {
        text.str("; in '").escaped(context.class).escaped(context.member).byte(b'\'');
    }
    if !context.macro_operation.is_empty() {
        text.str("; in macro ").escaped(context.macro_operation);
    }
    if caller.has_line() {
        violation.write_place(text.str("; at "));
    } else if !caller.location.is_empty() {
        text.str("; called by ").quoted(caller.function).str(" in ").escaped(caller.location);
    }
    text.str(" [").str(fault.check()).byte(b']');
    if let identifier @ [_, ..] = fault.identifier().as_bytes() {
        text.str(" {").bytes(identifier).byte(b'}');
    }
}

fn write_trace(text: &mut Text, trace: &Trace) {
    trace.for_each_frame(&mut |frame| {
        text.str("\n    #").number(frame.number).byte(b' ').escaped(frame.function);
        text.byte(b' ').escaped(frame.location);
    });
}
