//! What the link and the environment ask for. It is read once.

use core::ffi::CStr;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicBool, AtomicU8};

use crate::log::Log;
use crate::os::{default, variable, variable_or_default};
use crate::policy::Chosen;
use crate::suppressions::Suppressions;
use crate::{output, stderr, ubsan};

pub struct Settings {
    pub policy: Chosen,
    pub suppressions: Suppressions,
    pub log: Log,
    wants_stack: AtomicBool,
    output: AtomicU8,
    are_read: AtomicBool,
}

impl Settings {
    pub const fn new() -> Self {
        Self {
            policy: Chosen::new(),
            suppressions: Suppressions::new(),
            log: Log::new(),
            wants_stack: AtomicBool::new(false),
            output: AtomicU8::new(0),
            are_read: AtomicBool::new(false),
        }
    }

    pub fn are_read(&self) -> bool {
        self.are_read.load(Acquire)
    }

    pub fn wants_stack(&self) -> bool {
        self.wants_stack.load(Relaxed)
    }

    pub fn output(&self) -> u8 {
        self.output.load(Relaxed)
    }

    /// Reads the settings. Threads that race to do so compute the same values, so no lock is
    /// needed. UBSan's options count only where obcheck's own variables are unset.
    #[cold]
    pub fn read(&self, link_policy: &[u8], library_policy: &[u8], ubsan: Option<&ubsan::Options>) {
        const SEMANTIC: &CStr = c"OBCHECK_SEMANTIC";
        let mut choice = self.policy.start();
        choice.add("OBCHECK_POLICY", link_policy, false);
        choice.add("the library", library_policy, false);
        choice.add(
            "OBCHECK_SEMANTIC",
            variable(SEMANTIC).to_bytes(),
            !default(SEMANTIC).is_empty(),
        );
        choice.add("OBCHECK_DEFAULT", default(SEMANTIC).to_bytes(), false);
        if let Some(options) = ubsan {
            choice.add("UBSAN_OPTIONS", ubsan::policy(options), false);
        }
        choice.finish();
        let path = variable_or_default(c"OBCHECK_SUPPRESSIONS");
        if let Err(error) = self.suppressions.load(path) {
            stderr::cannot("read the suppressions ", path.to_bytes(), error);
        }
        self.log.set_path(variable_or_default(c"OBCHECK_LOG").to_bytes());
        self.log.tally.open(variable(c"OBCHECK_TALLY"));
        let wants_stack =
            read(c"OBCHECK_STACK", "a number from 0 to 1", |it| number(it).filter(|&it| it <= 1));
        self.wants_stack.store(wants_stack == 1, Relaxed);
        self.output
            .store(read(c"OBCHECK_OUTPUT", "stderr, syslog or none", output::parse), Relaxed);
        if self.log.exists() || output::needs_program(self.output()) {
            self.log.note_program();
        }
        if let Some(options) = ubsan {
            self.fall_back_on(options);
        }
        self.are_read.store(true, Release);
    }

    fn fall_back_on(&self, options: &ubsan::Options) {
        let is_unset = |name| variable_or_default(name).is_empty();
        if is_unset(c"OBCHECK_SUPPRESSIONS") {
            ubsan::load_suppressions(&self.suppressions, options.suppressions);
        }
        if is_unset(c"OBCHECK_LOG") && is_unset(c"OBCHECK_OUTPUT") {
            ubsan::OUTPUT.set_path(options.log_path);
        }
        if is_unset(c"OBCHECK_STACK") {
            self.wants_stack.store(options.print_stacktrace, Relaxed);
        }
        ubsan::set_halting_status(match read_exit_code() {
            0 if options.abort_on_error => None,
            0 => Some(options.exitcode),
            chosen => Some(chosen),
        });
    }
}

pub fn read_exit_code() -> u8 {
    read(c"OBCHECK_EXIT_CODE", "a number from 0 to 255", number)
}

fn number(digits: &[u8]) -> Option<u8> {
    digits.iter().try_fold(0u8, |number, byte| {
        number.checked_mul(10)?.checked_add(byte.is_ascii_digit().then(|| byte - b'0')?)
    })
}

/// Gives 0 if neither the variable nor its default is set. A bad value leaves the default in force.
/// Without one it counts as 1, so that a typo never hides a violation.
#[inline(never)]
fn read(name: &CStr, expected: &str, parse: fn(&[u8]) -> Option<u8>) -> u8 {
    let value = variable_or_default(name).to_bytes().trim_ascii();
    if value.is_empty() {
        return 0;
    }
    parse(value).unwrap_or_else(|| {
        let fallback = Some(default(name).to_bytes()).filter(|it| !it.is_empty()).and_then(parse);
        let verdict = match (fallback, parse(b"1")) {
            (None, Some(_)) => " counts as 1: ",
            _ => " is ignored: ",
        };
        stderr::line(&|text| {
            text.str("obcheck: ").bytes(name.to_bytes()).str(verdict).quoted(value);
            text.str(" is not ").str(expected);
        });
        fallback.unwrap_or(1)
    })
}
