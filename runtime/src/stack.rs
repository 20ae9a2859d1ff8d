//! Names the frames of a stack. Reading debug information would take many times the size of the
//! runtime, so llvm-symbolizer does it, in a process of its own.

use crate::line::mapped;
use crate::os::module::Module;
use crate::os::{Mapping, file, process};
use crate::text::{Text, before_last_colon, take_until};

static SYMBOLISERS: [process::Name; 5] = [
    *b"llvm-symbolizer-22\0",
    *b"llvm-symbolizer\0\0\0\0",
    *b"llvm-symbolizer-21\0",
    *b"llvm-symbolizer-20\0",
    *b"llvm-symbolizer-19\0",
];
const COMMAND: &str = "llvm-symbolizer\0--no-debuginfod\0";

pub struct Frame<'a> {
    /// Inlined calls count too.
    pub number: u32,
    /// The index of its return address.
    pub depth: usize,
    pub function: &'a [u8],
    pub location: &'a [u8],
    pub has_line: bool,
}

pub struct Trace<'a> {
    return_addresses: &'a [usize],
    /// The symboliser's arguments: `COMMAND`, and then `"MODULE" 0xOFFSET` for each return address.
    /// Each ends with a zero byte.
    arguments: Mapping,
    /// The symboliser's output. For each address it has two lines for each function that is inlined
    /// there, and then an empty line.
    output: Mapping,
}

impl<'a> Trace<'a> {
    #[inline(never)]
    pub fn of(return_addresses: &'a [usize]) -> Option<Self> {
        let command = |text: &mut Text| {
            text.str(COMMAND);
            // The call itself ends one byte before its return address.
            return_addresses.iter().for_each(|it| write_query(text, it.wrapping_sub(1)));
        };
        let arguments = mapped(&command, b'\n')?;
        let output = process::output_of(&SYMBOLISERS, arguments.contents())?;
        Some(Self { return_addresses, arguments, output })
    }

    pub fn for_each_frame(&self, visit: &mut dyn FnMut(&Frame)) {
        let queries = self.arguments.contents().get(COMMAND.len()..).unwrap_or_default();
        pair_up(queries, take_until(&mut self.output.contents(), 0), visit);
    }

    /// Writes the build ID by which a frame without a line can be symbolised later.
    pub fn write_build_id(&self, text: &mut Text, frame: &Frame) {
        if let Some(&address) = self.return_addresses.get(frame.depth).filter(|_| !frame.has_line) {
            write_build_id(text, address);
        }
    }
}

pub fn write_build_id(text: &mut Text, address: usize) {
    Module::at(address).build_id.iter().for_each(|&byte| _ = text.hexadecimal(byte.into()));
}

fn write_query(text: &mut Text, address: usize) {
    let module = Module::at(address);
    with_path(&module, &mut |path| {
        text.byte(b'"').bytes(path).str("\" 0x").hexadecimal(module.offset).byte(0);
    });
}

#[inline(always)]
fn with_path(module: &Module, use_it: &mut dyn FnMut(&[u8])) {
    match module.name {
        [] => file::with_link_target(c"/proc/self/exe", use_it),
        name => use_it(name),
    }
}

/// Passes the names by which UBSan knows a call: that of its program or library, and those that the
/// symboliser gives to its innermost function and to that function's file.
pub fn for_each_name_of_call(return_address: usize, mut visit: impl FnMut(&[u8])) {
    with_path(&Module::at(return_address.wrapping_sub(1)), &mut |path| visit(path));
    let addresses = [return_address];
    let Some(trace) = Trace::of(&addresses) else { return };
    trace.for_each_frame(&mut |frame| {
        if frame.number == 0 && frame.function != b"??" {
            visit(frame.function);
        }
        if frame.number == 0 && frame.has_line {
            visit(before_last_colon(before_last_colon(frame.location)));
        }
    });
}

/// Where the symboliser knows no line, or is missing, the query stands in for the location.
fn pair_up(mut queries: &[u8], mut answers: &[u8], visit: &mut dyn FnMut(&Frame)) {
    let (mut number, mut depth) = (0, 0);
    while let query @ [b'"', ..] = take_until(&mut queries, 0) {
        let mut line = || take_until(&mut answers, b'\n');
        let mut function = line();
        loop {
            let location = line();
            let has_line = !location.is_empty() && !location.ends_with(b":0:0");
            visit(&Frame {
                number,
                depth,
                function: if function.is_empty() { b"??" } else { function },
                location: if has_line { location } else { query },
                has_line,
            });
            number += 1;
            function = line();
            if function.is_empty() {
                break;
            }
        }
        depth += 1;
    }
}

#[test]
fn every_address_gets_a_frame_and_every_inlined_call_another() {
    let mut frames = Vec::new();
    let queries = b"\"a\" 0x10\0\"b\" 0x20\0\"c\" 0x30\0\n";
    pair_up(queries, b"f\nf.c:1:2\ng\nf.c:3:4\n\nmain\n??:0:0\n\n", &mut |frame| {
        let [function, at] = [frame.function, frame.location].map(String::from_utf8_lossy);
        frames.push(format!("{} {} {function} {at}", frame.number, frame.depth));
    });
    let expected = ["0 0 f f.c:1:2", "1 0 g f.c:3:4", "2 1 main \"b\" 0x20", "3 2 ?? \"c\" 0x30"];
    assert_eq!(frames, expected);
}
