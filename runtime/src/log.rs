//! `OBCHECK_LOG`: one JSON object a line. docs/run-time.md gives the format.

use core::ffi::CStr;
use core::sync::atomic::AtomicBool;
use core::sync::atomic::Ordering::Relaxed;

use crate::line::{mapped, with_composed};
use crate::os::{Kept, file, process};
use crate::stack::Trace;
use crate::text::Text;
use crate::violation::Violation;
use crate::{message, stderr};

pub struct Log {
    path: Kept,
    has_complained: AtomicBool,
}

impl Log {
    pub const fn new() -> Self {
        Self { path: Kept::new(), has_complained: AtomicBool::new(false) }
    }

    /// Copies the path and makes it absolute, as the program may overwrite its environment and
    /// change its directory.
    pub fn set_path(&self, path: &[u8]) {
        let absolute = |text: &mut Text| {
            if !path.starts_with(b"/") {
                file::with_link_target(c"/proc/self/cwd", &mut |directory| {
                    for &byte in directory {
                        text.bytes(if byte == b'%' { b"%" } else { b"" }).byte(byte);
                    }
                    text.str(if directory.is_empty() { "" } else { "/" });
                });
            }
            text.bytes(path);
        };
        if !path.is_empty()
            && let Some(path) = mapped(&absolute, 0)
        {
            self.path.set(path);
        }
    }

    pub fn append(&self, violation: &Violation, function: &[u8], trace: Option<&Trace>) {
        let Some(pattern) = self.path.get() else { return };
        let record = |text: &mut Text| write_record(text, violation, function, trace);
        with_composed(&|text| expand(text, pattern, process::id()), 0, &mut |path| {
            let path = CStr::from_bytes_until_nul(path).unwrap_or_default();
            with_composed(&record, b'\n', &mut |line| {
                if let Err(error) = file::append(path, line)
                    && !self.has_complained.swap(true, Relaxed)
                {
                    stderr::cannot("write the log ", path.to_bytes(), error);
                }
            });
        });
    }
}

fn expand(text: &mut Text, mut pattern: &[u8], process: u32) {
    loop {
        pattern = match pattern {
            [b'%', b'p', rest @ ..] => (text.number(process), rest).1,
            [b'%', byte @ b'%', rest @ ..] | [byte, rest @ ..] => (text.byte(*byte), rest).1,
            [] => return,
        }
    }
}

#[inline(never)]
fn field(text: &mut Text, before: &str, value: &[u8]) {
    text.str(before).json_string(&|text| _ = text.escaped(value));
}

fn write_record(text: &mut Text, violation: &Violation, function: &[u8], trace: Option<&Trace>) {
    field(text, r#"{"version":1,"file":"#, violation.file);
    text.str(r#","line":"#).number(violation.line).str(r#","column":"#).number(violation.column);
    field(text, r#","function":"#, function);
    field(text, r#","check":"#, violation.fault.check().as_bytes());
    field(text, r#","identifier":"#, violation.fault.identifier().as_bytes());
    field(text, r#","semantic":"#, violation.semantic.name().as_bytes());
    text.str(r#","comment":"#).json_string(&|text| message::write(text, violation));
    text.str(r#","pid":"#).number(process::id());
    if let Some(trace) = trace {
        text.str(r#","stack":["#);
        trace.for_each_frame(&mut |number, function, location| {
            text.str(if number > 0 { "," } else { "" });
            field(text, r#"{"function":"#, function);
            field(text, r#","location":"#, location);
            text.byte(b'}');
        });
        text.byte(b']');
    }
    text.byte(b'}');
}

#[test]
fn only_two_sequences_are_special_in_a_path() {
    let path = crate::text::written(|text| expand(text, b"%p/%%p-%d.%p%", 42));
    assert_eq!(path, "42/%p-%d.42%");
}
