//! Tells from the first line of a report which fault it is.

use obcheck_abi::Fault::{self, *};

use crate::bytes::Search;

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub enum Sanitizer {
    Address,
    Memory,
    Thread,
    Type,
}

pub struct Headline<'a> {
    pub sanitizer: Sanitizer,
    /// The sanitizer's words for the finding.
    pub kind: &'a [u8],
}

impl<'a> Headline<'a> {
    pub fn parse(line: &'a [u8]) -> Option<Self> {
        // The program's name and process id may stand in front, between pairs of equals signs.
        let (_, line) = line
            .around("ERROR: ")
            .or(line.around("WARNING: "))
            .filter(|(front, _)| front.is_empty() || front.ends_with(b"=="))?;
        let (name, rest) = line.around("Sanitizer: ")?;
        let sanitizer = match name {
            b"Address" => Sanitizer::Address,
            b"Memory" => Sanitizer::Memory,
            b"Thread" => Sanitizer::Thread,
            b"Type" => Sanitizer::Type,
            _ => return None,
        };
        let kind = rest.before(" on address 0x").before(" on 0x").before(" (pid=").before(": ");
        Some(Self { sanitizer, kind })
    }

    /// Gives nothing for a finding that is not an undefined operation, such as a leak or a lack of
    /// memory. It also gives nothing for a crash, which is only the consequence of one.
    pub fn fault(&self) -> Option<Fault> {
        let says = |words: &[&str]| words.iter().any(|word| self.kind.has(word));
        Some(match self.sanitizer {
            Sanitizer::Address if says(&["-use-after-", "double-free"]) => AddressDangling,
            Sanitizer::Address
                if says(&["buffer-", "container-over", "object-over", "unknown-crash"]) =>
            {
                AddressOverrun
            }
            Sanitizer::Address if says(&["new-delete-type-mismatch"]) => AddressDeleteType,
            Sanitizer::Address if says(&["vs operator delete)"]) => AddressDelete,
            Sanitizer::Address if says(&["vs operator delete [])"]) => AddressDeleteArray,
            // If `delete` or `delete[]` made the bad call, `Finding` learns that from the stack
            // trace and refines the fault.
            Sanitizer::Address if says(&["-mismatch", "not malloc()-ed", "not owned"]) => {
                AddressOther
            }
            Sanitizer::Address
                if says(&["-param", "bad parameters", "after-poison", "pointer-pair"])
                    || says(&["order-fiasco", "odr-violation"]) =>
            {
                AddressOther
            }
            Sanitizer::Memory if says(&["use-of-uninitialized-value"]) => MemoryUninitialized,
            Sanitizer::Thread if says(&["race"]) => ThreadRace,
            Sanitizer::Thread if says(&["heap-use-after-free"]) => ThreadDangling,
            Sanitizer::Thread if says(&[" mutex", "signal-unsafe"]) => ThreadOther,
            Sanitizer::Type if says(&["type-aliasing-violation"]) => TypeAliasing,
            _ => return None,
        })
    }
}
