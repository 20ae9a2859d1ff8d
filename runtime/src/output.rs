//! `OBCHECK_OUTPUT`: where the default handler's lines go.

use crate::line::with_composed;
use crate::os::{self, process, syslog};
use crate::text::{Text, take_until};
use crate::ubsan;

const STDERR: u8 = 1;
const SYSLOG: u8 = 2;
const NONE: u8 = 3;

/// The facility `user` and the severity `err`.
const PRIORITY: &str = "<11>";

pub fn parse(word: &[u8]) -> Option<u8> {
    match word {
        b"stderr" => Some(STDERR),
        b"syslog" => Some(SYSLOG),
        b"none" => Some(NONE),
        _ => None,
    }
}

pub fn needs_program(output: u8) -> bool {
    output == SYSLOG
}

/// What the system's log does not take goes to stderr.
pub fn write(output: u8, program: &[u8], mut lines: &[u8]) {
    while output == SYSLOG && !lines.is_empty() {
        let mut rest = lines;
        if !send(program, take_until(&mut rest, b'\n')) {
            break;
        }
        lines = rest;
    }
    match output {
        NONE => {}
        _ if ubsan::IS_REPLACED => ubsan::OUTPUT.write(lines),
        _ => os::write_to_stderr(lines),
    }
}

fn send(program: &[u8], line: &[u8]) -> bool {
    let name = program.rsplit(|&byte| byte == b'/').next().unwrap_or_default();
    let message = |text: &mut Text| {
        text.str(PRIORITY).escaped(name).byte(b'[').number(process::id()).str("]: ").bytes(line);
    };
    let mut is_sent = false;
    if !program.is_empty() {
        with_composed(&message, b'\n', &mut |message| is_sent = syslog::send(message));
    }
    is_sent
}
