#![no_main]
// The command is no library, so the reader is compiled in, with parts that only the command uses.
#![allow(dead_code)]

#[path = "../../cli/src/elf.rs"]
mod elf;
#[path = "../../cli/src/inspect/properties.rs"]
mod properties;
#[path = "../../cli/src/inspect/semantics.rs"]
mod semantics;
#[path = "../../cli/src/inspect/summary.rs"]
mod summary;
#[path = "../../cli/src/terminal.rs"]
mod terminal;
#[path = "../../cli/src/inspect/trap.rs"]
mod trap;

libfuzzer_sys::fuzz_target!(|input: &[u8]| properties::check(input));
