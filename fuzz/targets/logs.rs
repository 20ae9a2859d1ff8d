#![no_main]
// The command is no library, so the reader is compiled in, with parts that only the command uses.
#![allow(dead_code)]

#[path = "../../cli/src/report/log.rs"]
mod log;
#[path = "../../cli/src/report/log_properties.rs"]
mod log_properties;
#[path = "../../cli/src/report/record.rs"]
mod record;
#[path = "../../cli/src/report/stderr.rs"]
mod stderr;
#[path = "../../cli/src/terminal.rs"]
mod terminal;

libfuzzer_sys::fuzz_target!(|input: &[u8]| log_properties::check(input));
