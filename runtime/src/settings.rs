//! What the link and the environment ask for. It is read once.

use core::sync::atomic::AtomicBool;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use crate::log::Log;
use crate::os::with_variable;
use crate::policy::{Chosen, Source};
use crate::suppressions::Suppressions;
use crate::{stderr, ubsan};

pub struct Settings {
    pub policy: Chosen,
    pub suppressions: Suppressions,
    pub log: Log,
    wants_stack: AtomicBool,
    are_read: AtomicBool,
}

impl Settings {
    pub const fn new() -> Self {
        Self {
            policy: Chosen::new(),
            suppressions: Suppressions::new(),
            log: Log::new(),
            wants_stack: AtomicBool::new(false),
            are_read: AtomicBool::new(false),
        }
    }

    pub fn are_read(&self) -> bool {
        self.are_read.load(Acquire)
    }

    pub fn wants_stack(&self) -> bool {
        self.wants_stack.load(Relaxed)
    }

    /// Reads the settings. Threads that race to do so compute the same values, so no lock is
    /// needed. UBSan's options count only where obcheck's own variables are unset.
    #[cold]
    pub fn read(&self, link_policy: &[u8], library_policy: &[u8], ubsan: Option<&ubsan::Options>) {
        with_variable(c"OBCHECK_SEMANTIC", |variable| {
            self.policy.choose(&[
                Source { name: "OBCHECK_POLICY", rules: link_policy },
                Source { name: "the library", rules: library_policy },
                Source { name: "OBCHECK_SEMANTIC", rules: variable.to_bytes() },
                Source { name: "UBSAN_OPTIONS", rules: ubsan.map_or(b"", ubsan::policy) },
            ]);
        });
        with_variable(c"OBCHECK_SUPPRESSIONS", |path| {
            if let Err(error) = self.suppressions.load(path) {
                stderr::cannot("read the suppressions ", path.to_bytes(), error);
            }
        });
        with_variable(c"OBCHECK_LOG", |path| self.log.set_path(path.to_bytes()));
        self.wants_stack.store(read_number(c"OBCHECK_STACK", 1) == 1, Relaxed);
        if let Some(options) = ubsan {
            self.fall_back_on(options);
        }
        self.are_read.store(true, Release);
    }

    fn fall_back_on(&self, options: &ubsan::Options) {
        let is_unset = |name| with_variable(name, |value| value.is_empty());
        if is_unset(c"OBCHECK_SUPPRESSIONS") {
            ubsan::load_suppressions(&self.suppressions, options.suppressions);
        }
        if is_unset(c"OBCHECK_LOG") {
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
    read_number(c"OBCHECK_EXIT_CODE", u8::MAX)
}

/// An empty value is 0. A bad one counts as 1, so that a typo never hides a violation.
#[inline(never)]
fn read_number(name: &core::ffi::CStr, most: u8) -> u8 {
    with_variable(name, |value| {
        let value = value.to_bytes();
        let number = value.trim_ascii().iter().try_fold(0u8, |number, byte| {
            number.checked_mul(10)?.checked_add(byte.is_ascii_digit().then(|| byte - b'0')?)
        });
        number.filter(|&number| number <= most).unwrap_or_else(|| {
            stderr::line(&|text| {
                text.str("obcheck: ").bytes(name.to_bytes()).str(" counts as 1: ").quoted(value);
                text.str(" is not a number from 0 to ").number(most.into());
            });
            1
        })
    })
}
