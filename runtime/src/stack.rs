//! `OBCHECK_STACK`. Reading debug information would take many times the size of the runtime, so
//! llvm-symbolizer does it, in a process of its own.

use crate::line::mapped;
use crate::os::{Mapping, file, process};
use crate::text::{Text, take_until};

const MOST_OUTPUT: usize = 1 << 20;
const COMMAND: &str = "llvm-symbolizer\0--no-debuginfod\0";

/// Takes a frame's number, function and location.
type Visitor<'a> = &'a mut dyn FnMut(u32, &[u8], &[u8]);

pub struct Trace {
    /// The symboliser's arguments: `COMMAND`, and then `"MODULE" 0xOFFSET` for each return address.
    /// Each ends with a zero byte.
    arguments: Mapping,
    /// The symboliser's output. For each address it has two lines for each function that is inlined
    /// there, and then an empty line.
    output: Mapping,
    output_length: usize,
}

impl Trace {
    #[inline(never)]
    pub fn of(frames: &[usize]) -> Option<Self> {
        let command = |text: &mut Text| {
            text.str(COMMAND);
            // The call itself ends one byte before its return address.
            frames.iter().for_each(|frame| write_query(text, frame.wrapping_sub(1)));
        };
        let (arguments, mut output) = (mapped(&command, b'\n')?, Mapping::new(MOST_OUTPUT)?);
        let programs = [c"llvm-symbolizer-22", c"llvm-symbolizer"];
        let output_length = process::output_of(programs, arguments.contents(), output.bytes());
        Some(Self { arguments, output, output_length })
    }

    pub fn for_each_frame(&self, visit: Visitor) {
        let queries = self.arguments.contents().get(COMMAND.len()..).unwrap_or_default();
        pair_up(queries, self.answers(), visit);
    }

    fn answers(&self) -> &[u8] {
        self.output.contents().get(..self.output_length).unwrap_or_default()
    }
}

fn write_query(text: &mut Text, address: usize) {
    with_module_path(address, &mut |module, offset| {
        text.byte(b'"').bytes(module).str("\" 0x").hexadecimal(offset).byte(0);
    });
}

/// Passes the path of the program or library that holds an address, and the address in that file.
fn with_module_path(address: usize, found: &mut dyn FnMut(&[u8], usize)) {
    process::with_module(address, &mut |module, offset| match module {
        [] => file::with_link_target(c"/proc/self/exe", &mut |program| found(program, offset)),
        _ => found(module, offset),
    });
}

/// Passes the names by which UBSan knows a call: that of its program or library, and those that the
/// symboliser gives to its innermost function and to that function's file.
pub fn for_each_name_of_call(return_address: usize, visit: &mut dyn FnMut(&[u8])) {
    with_module_path(return_address.wrapping_sub(1), &mut |module, _| visit(module));
    let Some(trace) = Trace::of(&[return_address]) else { return };
    let mut answer = trace.answers();
    let (function, location) = (take_until(&mut answer, b'\n'), take_until(&mut answer, b'\n'));
    let file = location.rsplitn(3, |&byte| byte == b':').nth(2).unwrap_or_default();
    for name in [function, file].into_iter().filter(|name| !matches!(*name, b"" | b"??")) {
        visit(name);
    }
}

/// Where the symboliser knows no line, or is missing, the query stands in for the location.
fn pair_up(mut queries: &[u8], mut answers: &[u8], visit: Visitor) {
    let mut number = 0;
    while let query @ [b'"', ..] = take_until(&mut queries, 0) {
        let mut line = || take_until(&mut answers, b'\n');
        let mut function = line();
        loop {
            let location = line();
            let is_known = !location.is_empty() && !location.ends_with(b":0:0");
            let name = if function.is_empty() { b"??" } else { function };
            visit(number, name, if is_known { location } else { query });
            number += 1;
            function = line();
            if function.is_empty() {
                break;
            }
        }
    }
}

#[test]
fn every_address_gets_a_frame_and_every_inlined_call_another() {
    let mut frames = Vec::new();
    let queries = b"\"a\" 0x10\0\"b\" 0x20\0\"c\" 0x30\0\n";
    pair_up(queries, b"f\nf.c:1:2\ng\nf.c:3:4\n\nmain\n??:0:0\n\n", &mut |n, function, at| {
        frames.push(format!("{n} {} {}", function.escape_ascii(), str::from_utf8(at).unwrap()));
    });
    assert_eq!(frames, ["0 f f.c:1:2", "1 g f.c:3:4", "2 main \"b\" 0x20", "3 ?? \"c\" 0x30"]);
}
