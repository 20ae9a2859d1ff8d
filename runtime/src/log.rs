//! `OBCHECK_LOG`: one JSON object a line. docs/run-time.md gives the format.

use core::ffi::CStr;
use core::sync::atomic::AtomicBool;
use core::sync::atomic::Ordering::Relaxed;

use crate::line::{copied, mapped, with_c_string, with_composed};
use crate::os::file::Counter;
use crate::os::{self, Kept, file, process};
use crate::seen::{Entry, Flag};
use crate::stack::{self, Trace};
use crate::text::Text;
use crate::violation::Violation;
use crate::{message, stderr, time};

/// The room for a record's hits, which are filled in when the process ends.
const HITS_WIDTH: usize = 12;

pub struct Log {
    path: Kept,
    pub program: Kept,
    /// It counts the records for `obcheck run`, even those that cannot be written.
    pub tally: Counter,
    has_complained: AtomicBool,
}

impl Log {
    pub const fn new() -> Self {
        Self {
            path: Kept::new(),
            program: Kept::new(),
            tally: Counter::new(),
            has_complained: AtomicBool::new(false),
        }
    }

    pub fn exists(&self) -> bool {
        self.path.is_set()
    }

    /// The program's path is read at start-up, since that takes more stack than a report may.
    pub fn note_program(&self) {
        file::with_link_target(c"/proc/self/exe", &mut |path| self.program.set(copied(path)));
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
        if !path.is_empty() {
            self.path.set(mapped(&absolute, 0));
        }
    }

    /// Logs the first violation of a place. `module` is an address in its program or library.
    pub fn add(
        &self,
        violation: &Violation,
        module: usize,
        trace: Option<&Trace>,
        place: Option<&Entry>,
    ) {
        self.tally.add_one();
        if !self.exists() {
            return;
        }
        let (program, now) = (self.program.get().unwrap_or_default(), os::seconds_since_1970());
        let start = |text: &mut Text| {
            write_place(text, violation);
            text.str(r#","time":""#);
            time::write(text, now);
            field(text, r#"","program":"#, program);
            optional_field(text, "build_id", &|text| stack::write_build_id(text, module));
            trace.iter().for_each(|trace| write_stack(text, trace));
        };
        with_c_string(&start, |start| {
            let end = self.write(start.to_bytes(), 1, 0);
            if let Some(place) = place {
                place.end_in_log.store(end, Relaxed);
                place.text.set(copied(start.to_bytes()));
            }
        });
    }

    /// Puts a place's hits into its record, so that a process still has one record for each place.
    /// If the log has been rotated, or the record is a parent's, the repeats get another record.
    pub fn update(&self, place: &Entry) {
        let hits = place.hits.load(Relaxed);
        if let Some(start) = place.text.get().filter(|_| hits > 1 && place.raise(Flag::Updated)) {
            self.write(start, hits, place.end_in_log.load(Relaxed));
        }
    }

    /// Writes a record's first hit, or its later ones. `end` and the result are where it ends in the
    /// log, or 0.
    #[inline(never)]
    fn write(&self, start: &[u8], hits: u64, mut end: u64) -> u64 {
        let pattern = self.path.get().unwrap_or_default();
        with_c_string(&|text| expand(text, pattern, process::id()), |path| {
            if end > 0 && replace(path, end, start, hits).is_some() {
                return;
            }
            let record = |text: &mut Text| write_record(text, start, (hits - 1).max(1));
            with_composed(&record, b'\n', &mut |line| match file::append(path, line) {
                Ok(offset) => end = offset,
                Err(_) if self.has_complained.swap(true, Relaxed) => {}
                Err(error) => stderr::cannot("write the log ", path.to_bytes(), error),
            });
        });
        end
    }
}

fn replace(path: &CStr, end: u64, start: &[u8], hits: u64) -> Option<()> {
    let line = |hits| mapped(&|text| write_record(text, start, hits), b'\n');
    file::replace(path, end, line(1)?.contents(), line(hits)?.contents())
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

/// Leaves the field out if its value is empty.
#[inline(never)]
fn optional_field(text: &mut Text, name: &str, value: &dyn Fn(&mut Text)) {
    let mut nowhere = Text::new(&mut []);
    value(&mut nowhere);
    if nowhere.length() > 0 {
        text.str(",\"").str(name).str("\":").json_string(value);
    }
}

#[inline(never)]
fn write_record(text: &mut Text, start: &[u8], hits: u64) {
    let end = text.bytes(start).str(r#","pid":"#).number(process::id()).str(r#","hits":"#).length()
        + HITS_WIDTH;
    text.padded(hits, 1);
    while text.length() < end {
        text.byte(b' ');
    }
    text.byte(b'}');
}

fn write_place(text: &mut Text, violation: &Violation) {
    let Violation { context, caller, .. } = violation;
    field(text, r#"{"version":1,"file":"#, violation.file);
    text.str(r#","line":"#).number(violation.line).str(r#","column":"#).number(violation.column);
    field(text, r#","function":"#, violation.function);
    field(text, r#","check":"#, violation.fault.check().as_bytes());
    field(text, r#","identifier":"#, violation.fault.identifier().as_bytes());
    field(text, r#","semantic":"#, violation.semantic.name().as_bytes());
    text.str(r#","comment":"#).json_string(&|text| message::write(text, violation));
    optional_field(text, "instance", &|text| {
        _ = text.escaped(context.class).escaped(context.member)
    });
    optional_field(text, "macro", &|text| _ = text.escaped(context.macro_operation));
    if !caller.location.is_empty() {
        let build_id = |text: &mut Text| _ = text.bytes(caller.build_id);
        write_frame(text.str(r#","caller":"#), caller.function, caller.location, &build_id);
    }
}

fn write_stack(text: &mut Text, trace: &Trace) {
    text.str(r#","stack":["#);
    trace.for_each_frame(&mut |frame| {
        text.str(if frame.number > 0 { "," } else { "" });
        write_frame(text, frame.function, frame.location, &|text| {
            trace.write_build_id(text, frame)
        });
    });
    text.byte(b']');
}

#[inline(never)]
fn write_frame(text: &mut Text, function: &[u8], location: &[u8], build_id: &dyn Fn(&mut Text)) {
    field(text, r#"{"function":"#, function);
    field(text, r#","location":"#, location);
    optional_field(text, "build_id", build_id);
    text.byte(b'}');
}

#[test]
fn only_two_sequences_are_special_in_a_path() {
    let path = crate::text::written(|text| expand(text, b"%p/%%p-%d.%p%", 42));
    assert_eq!(path, "42/%p-%d.42%");
}
