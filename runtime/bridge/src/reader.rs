//! Finds where reports start and end in all that a sanitizer prints on one thread.

use crate::bytes::{Bounded, Search};
use crate::finding::{Finding, IsPoisoned};
use crate::kind::{Headline, Sanitizer};

pub struct Reader {
    /// The line so far. A sanitizer prints anything from one word to many lines at a time.
    line: Bounded<2048>,
    finding: Option<Finding>,
}

impl Reader {
    pub const NEW: Self = Self { line: Bounded::EMPTY, finding: None };

    /// Gives the finding whose report ends in this text.
    pub fn read(&mut self, text: &[u8], is_poisoned: IsPoisoned) -> Option<Finding> {
        let mut finished = None;
        for &byte in text {
            if byte == b'\n' {
                finished = self.read_line(is_poisoned).or(finished);
                self.line.clear();
            } else {
                self.line.push_keeping_ends(byte);
            }
        }
        finished
    }

    /// The finding whose report is being printed.
    pub fn finding(&mut self) -> Option<&mut Finding> {
        self.finding.as_mut()
    }

    pub fn finish(&mut self) -> Option<Finding> {
        self.finding.take()
    }

    fn read_line(&mut self, is_poisoned: IsPoisoned) -> Option<Finding> {
        let line = self.line.get();
        if let Some(headline) = Headline::parse(line) {
            let next =
                headline.fault().map(|it| Finding::new(headline.sanitizer, it, headline.kind));
            return core::mem::replace(&mut self.finding, next);
        }
        self.finding.take_if(|finding| {
            finding.read(line, is_poisoned);
            is_last_line(line, finding)
        })
    }
}

/// The handler may end the program, so it must not run before the sanitizer has said everything.
fn is_last_line(line: &[u8], finding: &Finding) -> bool {
    match finding.sanitizer {
        // AddressSanitizer's report callback normally ends the report before this line is printed.
        // The line matters if the program has replaced that callback.
        Sanitizer::Address => line.ends_with(b"==ABORTING"),
        Sanitizer::Memory => line.starts_with_any(&["SUMMARY: ", "Exiting"]),
        Sanitizer::Thread => line.starts_with(b"=========="),
        Sanitizer::Type => finding.is_past_first_stack,
    }
}
