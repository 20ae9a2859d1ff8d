//! Writes a finding as a site table with one site, which is all that the runtime understands.

use obcheck_abi::Semantic;
use obcheck_abi::site::{Class, Operation, VERSION};

use crate::bytes::Bounded;
use crate::finding::{Finding, LONGEST_FILE, LONGEST_FUNCTION, LONGEST_MESSAGE};

/// The room that a table needs besides its text: the zero after each string, and every number at
/// its longest.
const LONGEST_REST: usize = 64;

pub struct Table(Bounded<{ LONGEST_FILE + LONGEST_FUNCTION + LONGEST_MESSAGE + LONGEST_REST }>);

impl Table {
    pub const EMPTY: Self = Self(Bounded::EMPTY);

    pub fn bytes(&self) -> &[u8] {
        self.0.get()
    }

    /// Returns the offset of the site. The message stands in for the name of a type.
    pub fn add(&mut self, finding: &Finding) -> usize {
        let (file, message) = (self.string(finding.file.get()), self.string(finding.message.get()));
        let (semantic, absent) = (Semantic::Deferred as u8, Class::Absent as u8);
        let kind = [finding.final_fault() as u8, semantic, Operation::Other as u8];
        let shape = self.entry(&[&kind, &[absent, 0, absent, 0]], &[message]);
        let function = self.string(finding.function.get());
        let scope = self.entry(&[], &[file, function]);
        let site = self.entry(&[&[VERSION]], &[scope, shape]);
        self.number(finding.line as usize);
        self.number(finding.column as usize);
        site
    }

    fn string(&mut self, string: &[u8]) -> usize {
        self.entry(&[string, &[0]], &[])
    }

    fn entry(&mut self, bytes: &[&[u8]], references: &[usize]) -> usize {
        let start = self.bytes().len();
        bytes.iter().for_each(|bytes| _ = self.0.push(bytes));
        references.iter().for_each(|offset| self.number(start - offset));
        start
    }

    fn number(&mut self, mut number: usize) {
        while number >= 0x80 {
            self.0.push(&[number as u8 | 0x80]);
            number >>= 7;
        }
        self.0.push(&[number as u8]);
    }
}
