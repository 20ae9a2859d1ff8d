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
        let answers = self.output.contents().get(..self.output_length).unwrap_or_default();
        pair_up(queries, answers, visit);
    }
}

fn write_query(text: &mut Text, address: usize) {
    process::with_module(address, &mut |module, offset| {
        text.byte(b'"').bytes(module);
        if module.is_empty() {
            file::with_link_target(c"/proc/self/exe", &mut |program| _ = text.bytes(program));
        }
        text.str("\" 0x").hexadecimal(offset).byte(0);
    });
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
